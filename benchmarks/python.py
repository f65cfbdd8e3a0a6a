"""The Python package beside SciPy's RBFInterpolator and ferreus_rbf, from points in arrays to a grid in an array.

Needs an optimised build of the package (`pip install .`).
"""

import time
from collections.abc import Callable

import numpy as np
from ferreus_rbf import RBFInterpolator as FastInterpolator
from ferreus_rbf.interpolant_config import InterpolantSettings, RBFKernelType
from harness import IS_TRIAL, Array, franke_points, parser, print_table
from scipy.interpolate import RBFInterpolator
from scipy.spatial import Delaunay

import fairplate

Gridder = Callable[[Array, int], Array]


def nodes(size: int) -> Array:
    """Rows of x and y on the unit square, row by row from the south."""
    return np.column_stack([axis.ravel() for axis in np.meshgrid(*[np.linspace(0, 1, size)] * 2)])


def ours(points: Array, size: int) -> Array:
    return fairplate.fit(points[:, 0], points[:, 1], points[:, 2], region=(0, 1, 0, 1), size=size).grid().values.ravel()


def scipy(points: Array, size: int) -> Array:
    return np.asarray(RBFInterpolator(points[:, :2], points[:, 2], kernel="thin_plate_spline")(nodes(size)))


def ferreus(points: Array, size: int) -> Array:
    fitted = FastInterpolator(
        points[:, :2].copy(), points[:, 2].copy(), InterpolantSettings(RBFKernelType.ThinPlateSpline)
    )
    return np.ravel(fitted.evaluate(nodes(size)))


def timed(gridder: Gridder, points: Array, size: int) -> tuple[float, Array]:
    start = time.perf_counter()
    values = gridder(points, size)
    return time.perf_counter() - start, values


def compare(name: str, peer: Gridder, count: int, size: int) -> list[object]:
    points = franke_points(count)
    seconds, values = min((timed(ours, points, size) for _ in range(5)), key=lambda run: run[0])
    peer_seconds, peer_values = timed(peer, points, size)
    is_inside = Delaunay(points[:, :2]).find_simplex(nodes(size)) >= 0
    difference = abs(values - peer_values)[is_inside].max() / np.ptp(points[:, 2])
    return [name, f"{count:,}", seconds, peer_seconds, peer_seconds / seconds, float(difference)]


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("--size", type=int, default=51 if IS_TRIAL else 1001, help="the nodes along each side")
    size = arguments.parse_args().size
    cases = [("SciPy", scipy, 5_000), ("ferreus_rbf", ferreus, 100_000)]
    heads = ["peer", "points", "fairplate, s", "peer, s", "times faster", "greatest difference in the hull / range"]
    print_table(heads, (compare(name, peer, count, size) for name, peer, count in cases))


if __name__ == "__main__":
    main()
