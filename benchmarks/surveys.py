"""The real surveys that the benchmarks use, from the folder given as --data. See docs/benchmarks.md."""

import csv
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from harness import FAIRPLATE, Array, run_once
from numpy.typing import NDArray

Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Survey:
    """Rows of x, y and z, and which of them each split holds out. Splits count from zero."""

    name: str
    points: Array
    held_out: Callable[[int], Mask]


def by_rank(labels: Array) -> Callable[[int], Mask]:
    """Holds out every fifth of the contours or flight lines."""
    rank = np.unique(labels, return_inverse=True)[1]
    return lambda split: rank % 5 == (2 + split) % 5


def at_random(count: int, share: float) -> Callable[[int], Mask]:
    return lambda split: np.random.default_rng(split).random(count) < share


def ship(data: Path) -> Survey:
    points = np.loadtxt(data / "ship.xyz")
    return Survey("ship", points, lambda split: np.arange(len(points)) // 200 % 10 == 3 * split % 10)


def glacier(data: Path) -> Survey:
    points = np.loadtxt(data / "glacier.dat", skiprows=1)
    return Survey("glacier", points, by_rank(points[:, 2]))


def magnetic(data: Path) -> Survey:
    table = np.loadtxt(data / "rio-magnetic.csv", delimiter=",", skiprows=1, usecols=(0, 1, 2, 5))
    return Survey("magnetic", table[:, :3], by_rank(table[:, 3]))


def terrain(data: Path) -> Survey:
    corner = ["gdal_translate", "-q", "-of", "XYZ", "-srcwin", "0", "0", "513", "513", "srtm.tif", "/vsistdout/"]
    points = np.loadtxt(run_once(corner, data).output.splitlines())
    return Survey("SRTM", points, at_random(len(points), 0.98))


def lidar(data: Path) -> Survey:
    with tempfile.TemporaryDirectory() as folder:
        run_once([FAIRPLATE, "grid", data / "topography.laz", "--residuals", "rows.csv", "-o", "z.nc"], Path(folder))
        with (Path(folder) / "rows.csv").open() as file:
            points = np.array(
                [[row[key] for key in "xyz"] for row in csv.DictReader(file) if not row["dropped"]], float
            )
    return Survey("lidar ground", points, at_random(len(points), 0.2))


def uplift(data: Path) -> Survey:
    points = np.loadtxt(data / "california-gps.csv", delimiter=",", skiprows=1, usecols=(1, 0, 5))
    return Survey("GPS uplift", points, at_random(len(points), 0.2))


def every(data: Path) -> Iterator[Survey]:
    return (load(data) for load in (ship, glacier, magnetic, terrain, lidar, uplift))


def normalised(points: Array, cells: int) -> tuple[Array, list[str]]:
    """The points with x and y over their longer side, and the flags for so many cells along that.

    The shorter side gets a multiple of 8 cells or more, since GMT is far slower on a count with large factors.
    """
    plan = points[:, :2] - points[:, :2].min(axis=0)
    plan /= plan.max()
    step = 32 if cells % 32 == 0 else 40
    east, north = np.ceil(plan.max(axis=0) * cells / step - 1e-9) * step / cells
    return np.column_stack([plan, points[:, 2]]), [f"-R0/{east}/0/{north}", f"-I{1 / cells}"]


def save(path: Path, points: Array) -> str:
    np.savetxt(path, points, "%.9g")
    return path.name
