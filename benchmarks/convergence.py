"""How far a default fit ends from a tightly converged one, over seeded random jobs."""

import subprocess
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from harness import FAIRPLATE, IS_TRIAL, Array, franke, parser, print_table

TOLERANCE, TIGHT = 1e-4, 1e-7
KINDS = ("no cuts or bounds", "faults or breaklines", "bounds")


@dataclass(frozen=True)
class Job:
    """The words of a fit, which of the kinds it is, and the range of its heights."""

    words: list[str]
    kind: str
    relief: float


def places(dice: np.random.Generator) -> Array:
    """In the unit square: everywhere, in one corner, along tracks or in clusters."""
    count = int(np.exp(dice.uniform(2, 9)))
    turns = dice.uniform(0, 2 * np.pi, (dice.integers(2, 30), 1)) + dice.normal(0, 0.04, 300).cumsum()
    tracks = dice.random((len(turns), 1, 2)) + 0.002 * np.stack([np.cos(turns), np.sin(turns)], axis=2).cumsum(axis=1)
    spread = 10 ** dice.uniform(-2.3, -1)
    clusters = dice.uniform(0.1, 0.9, (dice.integers(1, 5), 1, 2)) + dice.normal(0, spread, (count, 2))
    everywhere = dice.random((count, 2))
    chosen = [everywhere, everywhere * dice.uniform(0.1, 0.8, 2), tracks, clusters][dice.integers(4)].reshape(-1, 2)
    inside: Array = chosen[((chosen > 0) & (chosen < 1)).all(axis=1)]
    return inside


def lines(dice: np.random.Generator, count: int) -> list[Array]:
    """Rows of x, y and z, in steps that are short or long."""
    steps = [dice.normal(0, dice.choice([0.1, 0.4]), (dice.integers(2, 5), 2)) for _ in range(count)]
    plans = [dice.random(2) + line.cumsum(axis=0) for line in steps]
    return [np.column_stack([plan, franke(*plan.T)]) for plan in plans]


def job(seed: int, folder: Path) -> Job:
    dice = np.random.default_rng(seed)
    columns = int(np.exp(dice.uniform(np.log(30), np.log(330))))
    rows = int(columns * dice.choice([1, 1, 1, 0.6, 0.2, 0.04])) + 4
    north = (rows - 1) / (columns - 1) * dice.choice([1, 1, 1, 0.7, 1.6])
    plan = places(dice)
    heights = franke(*plan.T) + dice.normal(0, dice.choice([0, 0.01, 0.1]), len(plan))
    np.savetxt(folder / "points.xyz", np.column_stack([plan * [1, north], heights]))
    words, kind = ["points.xyz", f"--region=0/1/0/{north}", f"--size={columns}x{rows}", "--keep-strays"], KINDS[0]

    all_heights = [heights]
    for flag, chance, counts, width in (("faults", 0.35, [1, 3, 10, 25], 2), ("breaklines", 0.2, [1, 3, 8], 3)):
        if dice.random() < chance:
            drawn = [(line * [1, north, 1])[:, :width] for line in lines(dice, dice.choice(counts))]
            segments = (">\n" + "".join(" ".join(map(str, row)) + "\n" for row in line) for line in drawn)
            (folder / f"{flag}.txt").write_text("".join(segments))
            words, kind = [*words, f"--{flag}={flag}.txt"], KINDS[1]
            all_heights += [line[:, 2:].ravel() for line in drawn]
    shapes = [
        f"--tension={dice.choice([0.01, 0.25, 0.75, 1])}",
        f"--smooth={10 ** dice.uniform(-2, 0.5)}",
        f"--anisotropy={dice.uniform(0, 180)},{dice.uniform(1, 4)}",
    ]
    words += [shape for shape in shapes if dice.random() < 0.2]
    if dice.random() < 0.3:
        low, high = np.quantile(heights, [dice.choice([0, 0.3]), dice.choice([0.8, 1])])
        bounds = [[f"--min={low}"], [f"--max={high}"], [f"--min={low}", f"--max={high}"]]
        words, kind = words + bounds[dice.integers(3)], KINDS[2]
    return Job(words, kind, float(np.ptp(np.concatenate(all_heights))))


def grid(words: list[str], tolerance: float, folder: Path) -> Array | None:
    command = [str(FAIRPLATE), "grid", *words, f"--tolerance={tolerance}", "--threads=1", "-o", "grid.xyz"]
    if subprocess.run(command, cwd=folder, capture_output=True, check=False).returncode != 0:
        return None
    return np.array((folder / "grid.xyz").read_text().split()[2::3], float)


def miss(seed: int) -> tuple[str, float]:
    """A job's kind, and its greatest difference at a node, in tolerances. That is NaN if either fit fails."""
    with tempfile.TemporaryDirectory() as name:
        made = job(seed, Path(name))
        usual, tight = (grid(made.words, tolerance, Path(name)) for tolerance in (TOLERANCE, TIGHT))
    if usual is None or tight is None:
        return made.kind, np.nan
    return made.kind, float(np.nanmax(np.abs(usual - tight))) / made.relief / TOLERANCE


def summary(count: int) -> Iterator[list[object]]:
    with ThreadPoolExecutor(2) as pool:
        results = list(pool.map(miss, range(count)))
    for kind in KINDS:
        misses = np.array([size for own, size in results if own == kind])
        sizes = misses[np.isfinite(misses)]
        if len(sizes):
            quantiles = np.quantile(sizes, [0.5, 0.9, 1]).tolist()
            yield [kind, len(misses), len(misses) - len(sizes), *quantiles, int((sizes > 1).sum())]


def main() -> None:
    parser(__doc__).parse_args()
    heads = ["jobs with", "count", "failed", "median", "nine in ten", "greatest", "over 1"]
    print_table(heads, summary(1 if IS_TRIAL else 1500))


if __name__ == "__main__":
    main()
