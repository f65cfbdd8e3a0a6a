"""What the benchmarks share: timing whole processes, and printing tables."""

import argparse
import itertools
import os
import subprocess
import tempfile
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Command = Sequence[str | float | Path]

ROOT = Path(__file__).resolve().parent.parent
FAIRPLATE = Path(os.environ.get("FAIRPLATE", ROOT / "target" / "release" / "fairplate"))
# The tests set this, to see that a benchmark works: it then makes one row of each table, from one run.
IS_TRIAL = "BENCHMARK_TRIAL" in os.environ


@dataclass(frozen=True)
class Run:
    """What a process cost, and what it printed."""

    seconds: float
    peak_bytes: int
    output: str


def run_once(command: Command, folder: Path) -> Run:
    """Runs a command in a folder. GNU time starts it, so that our own memory does not count in its peak."""
    with tempfile.NamedTemporaryFile("r") as peak:
        words = ["/usr/bin/time", "-f", "%M", "-o", peak.name, *map(str, command)]
        start = time.perf_counter()
        done = subprocess.run(words, cwd=folder, capture_output=True, text=True, check=False)
        seconds = time.perf_counter() - start
        if done.returncode != 0:
            raise SystemExit(f"{' '.join(words[5:])} failed:\n{done.stderr}")
        return Run(seconds, 1024 * int(peak.read()), done.stdout)


def measure(command: Command, folder: Path, repeats: int = 5, budget: float = 4.0) -> Run:
    """The fastest of several runs. No further run starts once they have taken `budget` seconds."""
    runs = [run_once(command, folder)]
    while not IS_TRIAL and len(runs) < repeats and sum(run.seconds for run in runs) < budget:
        runs.append(run_once(command, folder))
    return min(runs, key=lambda run: run.seconds)


def franke(x: Array, y: Array) -> Array:
    """Franke's test function on the unit square."""
    u, v = 9 * x, 9 * y
    z: Array = (
        0.75 * np.exp(-((u - 2) ** 2 + (v - 2) ** 2) / 4)
        + 0.75 * np.exp(-((u + 1) ** 2) / 49 - (v + 1) / 10)
        + 0.5 * np.exp(-((u - 7) ** 2 + (v - 3) ** 2) / 4)
        - 0.2 * np.exp(-((u - 4) ** 2) - (v - 7) ** 2)
    )
    return z


def franke_points(count: int) -> Array:
    """Rows of x, y and z at seeded random places."""
    x, y = np.random.default_rng(count).random((2, count))
    return np.column_stack([x, y, franke(x, y)])


def geometric_mean(values: Iterable[float]) -> float:
    return float(np.exp(np.mean(np.log(list(values)))))


def print_table(heads: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Prints a Markdown table, each row as soon as it is known."""
    print("\n| " + " | ".join(heads) + " |\n" + "|---" * len(heads) + "|", flush=True)
    for row in itertools.islice(rows, 1 if IS_TRIAL else None):
        print(
            "| " + " | ".join(f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in row) + " |",
            flush=True,
        )


def parser(description: str | None) -> argparse.ArgumentParser:
    """The arguments that every benchmark takes."""
    arguments = argparse.ArgumentParser(description=description)
    arguments.add_argument("--data", type=lambda name: Path(name).resolve(), help="the folder of real surveys")
    return arguments
