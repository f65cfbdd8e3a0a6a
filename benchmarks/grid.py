"""Gridding as whole processes: beside GMT's `surface`, as the job grows, and with cuts."""

import json
import tempfile
import timeit
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import surveys
from harness import FAIRPLATE, IS_TRIAL, Command, Run, franke_points, geometric_mean, measure, parser, print_table
from surveys import normalised, save

Row = list[object]
Case = tuple[str, str | Path, list[str], bool]
"""A name, a file and the nodes, and whether GMT needs `blockmean` first."""

# For each node in one iteration; docs/benchmarks.md counts them.
BYTES_MOVED = 341
TURNS = 1 if IS_TRIAL else 15


def square(nodes: int) -> list[str]:
    return ["-R0/1/0/1", f"-I{1 / (nodes - 1)}"]


def random_points(count: int, folder: Path) -> str:
    path = folder / f"{count}.xyz"
    return path.name if path.exists() else save(path, franke_points(count))


def noisy_points(folder: Path, width: float = 1) -> str:
    """They cover so much of the unit square's width."""
    noise = np.array([0, 0, 0.05]) * np.random.default_rng(0).standard_normal((10_000, 1))
    return save(folder / "noisy.xyz", (franke_points(10_000) + noise) * [width, 1, 1])


def ours(points: str | Path, flags: list[str], folder: Path, repeats: int = 7) -> Run:
    return measure([FAIRPLATE, "grid", points, *flags, "-Gours.nc", "--json"], folder, repeats)


def cases(data: Path | None, folder: Path) -> Iterator[Case]:
    for count in (100, 10_000, 1_000_000):
        for nodes in (1001, 2001):
            yield f"{count:,} points to {nodes}²", random_points(count, folder), square(nodes), False
    if data:
        for minutes in (1, 0.5):
            yield f"ship at {minutes}′", data / "ship.xyz", ["-R245/255/20/30", f"-I{minutes}m"], True
        for survey in (surveys.glacier(data), surveys.lidar(data)):
            points, flags = normalised(survey.points, 1000)
            yield f"{survey.name}, 1001 nodes long", save(folder / "survey.xyz", points), flags, True


def rough_cases(data: Path, folder: Path) -> Iterator[Case]:
    """Smooth data converge in one iteration, and hide the solver. These don't."""
    terrain = surveys.nodes_of(data / "srtm.tif")
    for share in (0.02, 0.3):
        points, flags = normalised(terrain[np.random.default_rng(0).random(len(terrain)) < share], 1000)
        yield f"{share:.0%} of SRTM to 1001²", save(folder / "survey.xyz", points), flags, True


def beside_gmt(chosen: Iterator[Case], folder: Path) -> Iterator[Row]:
    ratios = []
    for name, points, nodes, is_averaged in chosen:
        theirs: Command = ["gmt", "surface", points, *nodes, "-Gtheirs.nc", "-Vq"]
        if is_averaged:
            theirs = [
                "sh",
                "-c",
                'f=$1; shift; gmt blockmean "$f" "$@" | gmt surface "$@" -Gtheirs.nc',
                "",
                points,
                *nodes,
            ]
        seconds = measure(theirs, folder, repeats=3).seconds
        runs = [ours(points, [*nodes, *threads], folder) for threads in ([], ["--threads=1"])]
        ratios.append([seconds / run.seconds for run in runs])
        yield [name, seconds, runs[0].seconds, json.loads(runs[0].output)["iterations"], *ratios[-1]]
    yield ["geometric mean", "", "", "", *map(geometric_mean, zip(*ratios, strict=True))]


def growth(sizes: list[tuple[int, int]], folder: Path) -> Iterator[Row]:
    for count, nodes in sizes:
        run = ours(random_points(count, folder), square(nodes), folder, repeats=5)
        yield [f"{count:,}", f"{nodes}²", run.seconds, 1e9 * run.seconds / nodes**2, run.peak_bytes / nodes**2]
    # A second iteration needs one more array, and a plate that reaches far beyond its points needs doubles.
    nodes = 5001
    for width, name in ((1, ""), (0.8, ", 1,000 cells short"), (0.5, ", 2,500 cells short")):
        run = ours(noisy_points(folder, width), square(nodes), folder, repeats=2)
        yield [f"10,000 noisy{name}", f"{nodes}²", run.seconds, 1e9 * run.seconds / nodes**2, run.peak_bytes / nodes**2]


def with_cuts(folder: Path) -> Iterator[Row]:
    turn = np.linspace(0, 2 * np.pi, 500)
    radius = 0.38 + 0.1 * np.sin(5 * turn)
    np.savetxt(folder / "shore.txt", np.column_stack([0.5 + radius * np.cos(turn), 0.5 + radius * np.sin(turn)]))
    (folder / "faults.txt").write_text(">\n0.21 -0.1\n0.5 0.52\n0.63 1.1\n>\n0.7 0.2\n0.93 0.41\n")
    files = {"1,000 smooth": random_points(1000, folder), "10,000 noisy": noisy_points(folder)}
    for name, points in files.items():
        cuts: list[list[str]] = [[], ["--faults", "faults.txt"], ["--boundary", "shore.txt"]]
        # The three take turns, so that they see the same load on the machine.
        times = [[ours(points, [*square(1001), *cut], folder, repeats=1).seconds for cut in cuts] for _ in range(TURNS)]
        whole, *others = np.min(times, axis=0).tolist()
        yield [name, whole, *(other / whole for other in others)]


def beside_memory(folder: Path) -> Iterator[Row]:
    """What an iteration takes on a grid far larger than the caches, beside a plain copy on all cores."""
    source, copy = np.ones((2, 20_000_000)), np.ones((2, 20_000_000))
    with ThreadPoolExecutor() as pool:
        seconds = min(timeit.repeat(lambda: list(pool.map(np.copyto, copy, source)), number=1))
    bandwidth, nodes = 2 * source.nbytes / seconds / 1e9, 1001 if IS_TRIAL else 3001
    loose, tight = (ours(noisy_points(folder), [*square(nodes), f"--tolerance={t}"], folder) for t in (1e-2, 1e-4))
    iterations = json.loads(tight.output)["iterations"] - json.loads(loose.output)["iterations"]
    nanoseconds = 1e9 * (tight.seconds - loose.seconds) / iterations / nodes**2
    yield [bandwidth, BYTES_MOVED, nanoseconds, BYTES_MOVED / nanoseconds, BYTES_MOVED / nanoseconds / bandwidth]


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("--huge", action="store_true", help="also grid 10,001 x 10,001 nodes, which takes 3 GB")
    given = arguments.parse_args()
    sizes = [(10_000, 1001), (10_000, 1009), (100_000, 1001), (1_000_000, 1001), (10_000, 2001), (10_000, 3163)]
    sizes += [(50_000, 1581), (50_000, 5001)] + [(50_000, 10_001)] * given.huge
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        heads = ["case", "GMT, s", "fairplate, s", "iterations", "times as fast", "on one thread"]
        print_table(heads, beside_gmt(cases(given.data, folder), folder))
        if given.data and not IS_TRIAL:
            print_table(heads, beside_gmt(rough_cases(given.data, folder), folder))
        print_table(["points", "nodes", "s", "ns a node", "bytes a node"], growth(sizes, folder))
        print_table(["points, to 1001²", "s", "times that with two faults", "with a boundary"], with_cuts(folder))
        heads = ["copying, GB/s", "bytes a node", "ns a node", "iterating, GB/s", "share of the copy's"]
        print_table(heads, beside_memory(folder))


if __name__ == "__main__":
    main()
