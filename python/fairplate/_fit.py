"""Scattered points to a surface."""

import os
from collections.abc import Sequence
from typing import Any, Unpack, overload

from numpy.typing import ArrayLike

from . import _native
from ._arrays import name_of, rows
from ._options import File, Fitting, check, is_file, words
from ._shapes import as_files
from ._surface import Surface

WEIGHTINGS = ("weights", "sigma")


@overload
def fit(x: ArrayLike, y: ArrayLike, z: ArrayLike, **options: Unpack[Fitting]) -> Surface: ...
@overload
def fit(x: File | Sequence[File], /, **options: Unpack[Fitting]) -> Surface: ...


def fit(x: Any, y: ArrayLike | None = None, z: ArrayLike | None = None, **options: Unpack[Fitting]) -> Surface:
    """The fairest surface through scattered points, as from `fairplate grid`.

    Parameters
    ----------
    x, y, z
        Arrays, lists or pandas columns of one shape. Points with a NaN or a masked value are skipped, with a
        warning. In their place, give a file or a list of files, in any format that the command reads.
    region : (west, east, south, north)
        The outermost nodes. By default the data's extent, rounded outwards.
    spacing, size, pixel
        The distance between nodes, or their count; each is one number or a pair for x and y. With `pixel` the
        region is the cells' outer edge.
    crs
        Such as "EPSG:32630", or pyproj's object. A geographic one makes distances true to the ground.
    exact, tolerance
        Pass through every point, not each cell's mean; and how near to the converged answer to come, as a share
        of the data's range.
    smooth, tension, tension_length, anisotropy, auto
        The wavelength that keeps half its height; tension from 0 to 1, or as a length; (azimuth, ratio); and
        whether to choose the others by cross-validation. A length may carry a unit, as in "2km".
    weights, sigma
        Each point's weight or standard deviation; for a file, the column that holds it.
    robust, nodata, keep_strays
        Discount outliers; heights that mean none; keep points that lie absurdly far from all others.
    min, max, max_distance
        Bounds that hold in the solve; and the distance from the points beyond which the surface is empty.
    boundary, faults, breaklines
        Where the plate ends, is cut, and may crease. Each is a file, an array with a row for each vertex,
        anything with `__geo_interface__`, or a list of those. A breakline's vertices have heights.
    slopes
        A file, or rows of x, y, dz/dx and dz/dy.
    output, residuals, field, contour_interval, profile, solid
        Files to write at once, and what they hold. `Surface.save` writes them later.
    columns, y_first, skip_rows, skip_bad_rows, delimiter, decimal, sheet, classes
        How to read files.
    threads
        How many to use. The result is the same for any number.

    Raises
    ------
    ValueError
        With the command's message, if the input is bad or the solve fails.
    """
    check(options, Fitting)
    with as_files(options) as flags:
        if y is None and z is None:
            paths = [x] if is_file(x) else x
            if not (isinstance(paths, Sequence) and paths and all(map(is_file, paths))):
                raise TypeError("fit() needs x, y and z, or else a file of points")
            return Surface(_native.fit_files([*words(flags), "--", *map(os.fspath, paths)]))
        if y is None or z is None:
            raise TypeError("fit() needs x, y and z, or else a file of points")
        if flags.get("columns") is not None or flags.get("y_first"):
            raise ValueError("columns and y_first choose among the columns of a file; give x, y and z in that order")
        weighting = {name: flags[name] for name in WEIGHTINGS if flags.get(name) is not None}
        flags |= dict.fromkeys(weighting, 4)
        # The parser refuses both weightings at once, so one is enough here.
        columns = dict([("x", x), ("y", y), ("z", z), *weighting.items()][:4])
        names = [name_of(columns[axis], axis) for axis in "xyz"]
        return Surface(_native.fit_rows(words(flags), rows(columns), names))
