"""What an option costs, in plain fits of the same job."""

import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from grid import square
from harness import FAIRPLATE, IS_TRIAL, ROOT, Array, franke_points, measure, parser, print_table, run_once
from surveys import save

Job = tuple[str, list[str | Path], list[str]]
"""A name, the words of the plain fit, and the option's."""

SHIP = ["-R245/255/20/30", "-I1m"]
MANY_FAULTS = ROOT / "benchmarks" / "many-faults"
TURNS = 1 if IS_TRIAL else 9


def crossing_faults(count: int, folder: Path) -> str:
    """Straight faults, each as long as the region is wide, through random places and in random directions."""
    dice = np.random.default_rng(count)
    middles, turns = dice.random((count, 2)), dice.uniform(0, np.pi, count)
    halves = np.column_stack([np.cos(turns), np.sin(turns)]) / 2
    ends = np.hstack([middles - halves, middles + halves])
    (folder / "faults.txt").write_text("".join(f">\n{a} {b}\n{c} {d}\n" for a, b, c, d in ends))
    return "faults.txt"


def shaken(points: Array, deviation: float) -> Array:
    points[:, 2] += deviation * np.random.default_rng(0).standard_normal(len(points))
    return points


def jobs(data: Path | None, folder: Path) -> Iterator[Job]:
    for count, nodes in ((100, 41 if IS_TRIAL else 256), (100, 1001), (1_000_000, 1001)):
        points = shaken(franke_points(count), 0.01)
        plain: list[str | Path] = [save(folder / "points.xyz", points), *square(nodes)]
        yield f"{count:,} points to {nodes}²", plain, ["--auto", "--error", "error.nc"]
    shutil.copy(MANY_FAULTS / "faults.geojson", folder)
    for name, size in (("its default spacing", []), ("1001²", ["--size", "1001"])):
        yield f"`many-faults` at {name}", [MANY_FAULTS / "picks.csv", *size], ["--faults", "faults.geojson"]
    for nodes in (201, 1001):
        plain = [save(folder / "points.xyz", franke_points(3000)), *square(nodes)]
        yield f"3,000 smooth points and 40 faults to {nodes}²", plain, ["--faults", crossing_faults(40, folder)]
    if data:
        for option in (["--max", "0"], ["--robust"], ["--anisotropy", "30,2"]):
            yield "ship at 1′", [data / "ship.xyz", *SHIP], option
        plain = [data / "california-rain.csv", "--columns", "mm", "--size", "601"]
        yield "California's rain, 601 nodes across", plain, ["--min", "0"]


def costs(data: Path | None, folder: Path) -> Iterator[list[object]]:
    for name, plain, option in jobs(data, folder):
        # The two take turns, so that they see the same load on the machine.
        commands = [[FAIRPLATE, "grid", *plain, "-Gours.nc", *more] for more in ([], option)]
        times = [[run_once(command, folder).seconds for command in commands] for _ in range(TURNS)]
        bare, full = np.min(times, axis=0).tolist()
        yield [name, f"`{' '.join(option)}`", bare, full, full / bare]


def bound_beside_gmt(data: Path, folder: Path) -> Iterator[list[object]]:
    pipe = 'f=$1; shift; gmt blockmean "$f" "$@" | gmt surface "$@" -Lu0 -Gtheirs.nc'
    theirs = measure(["sh", "-c", pipe, "", data / "ship.xyz", *SHIP], folder).seconds
    ours = measure([FAIRPLATE, "grid", data / "ship.xyz", *SHIP, "-Lu0", "-Gours.nc"], folder).seconds
    yield ["ship at 1′, `-Lu0`", theirs, ours, theirs / ours]


def main() -> None:
    data = parser(__doc__).parse_args().data
    with tempfile.TemporaryDirectory() as name:
        print_table(["job", "option", "plain, s", "with it, s", "in plain fits"], costs(data, Path(name)))
        if data and not IS_TRIAL:
            print_table(["job", "GMT, s", "fairplate, s", "times as fast"], bound_beside_gmt(data, Path(name)))


if __name__ == "__main__":
    main()
