"""Scattered points to a surface."""

from collections.abc import Sequence
from typing import Any, Unpack, overload

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import name_of, rows
from ._errors import OptionError
from ._options import File, Fitting, check, is_file, refuse_columns, with_system_as_text
from ._rasters import with_plain_rasters
from ._shapes import with_plain_shapes
from ._surface import Surface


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
    to_crs
        Move the points, lines and rasters to this system first; "utm" picks the points' zone.
    z_unit
        The heights' unit, such as "ft", where a file gives none. Slopes, curvatures and models heed it.
    exact, tolerance
        Pass through every point, not each cell's mean; and how near to the converged answer to come, as a share
        of the data's range.
    smooth, tension, tension_length, anisotropy
        The wavelength that keeps half its height; tension from 0 to 1, or as a length; and (azimuth, ratio). A
        length may carry a unit, as in "2km".
    foundation_length, trend
        Beyond this length from the data the surface returns to its trend, which is a "plane" or a "level".
    local_anisotropy, contours
        Follow ridges and valleys from place to place: `True`, or a share from 0 to 1. Keep between the levels of
        points that lie on contours.
    auto
        Choose from the data whichever of those eight is not given.
    covariate, transform
        A raster or a list of them, as files or DataArrays, of which the surface holds a fitted multiple each; and
        "log" or "sqrt", to fit that of the heights.
    error
        `True` gives the surface a standard error, for `Surface.error`. A file does too, and is written at once.
    weights, sigma
        Each point's weight or standard deviation; for a file, the column that holds it.
    robust, nodata, keep_strays
        Discount outliers; heights that mean none; keep points that lie absurdly far from all others.
    min, max
        Bounds that hold in the solve, as numbers or rasters.
    max_distance, max_cells
        How far from the points the surface is empty: as a length, or in cells along x and y.
    boundary, faults, breaklines
        Where the plate ends, is cut, and may crease. Each is a file, an array with a row for each vertex,
        anything with `__geo_interface__`, or a list of those. A breakline's vertices have heights.
    boundary_height, breakline_height
        The surface's height all along the boundary, as at a lake's shore; and one height for every breakline.
    slopes
        A file, or rows of x, y, dz/dx and dz/dy.
    output, residuals, field, contour_interval, colours, colour_range, profile, solid, compress
        Files to write at once, and what they hold. `Surface.save` writes them later.
    columns, y_first, skip_rows, skip_bad_rows, delimiter, decimal, sheet, layer, binary, classes
        How to read files.
    threads
        How many to use. The result is the same for any number.

    Raises
    ------
    FairplateError
        With the command's message, if the input is bad or the solve fails.
    """
    check(options, Fitting)
    keywords = with_switches(with_plain_rasters(with_plain_shapes(with_system_as_text(options))))
    if y is not None and z is not None:
        return fit_arrays({"x": x, "y": y, "z": z}, keywords)
    paths = [x] if is_file(x) else x
    if not (y is None and z is None and isinstance(paths, Sequence) and paths and all(map(is_file, paths))):
        raise TypeError("fit() needs x, y and z, or else a file of points")
    return Surface(_native.fit_files(list(paths), keywords))


def with_switches(keywords: dict[str, Any]) -> dict[str, Any]:
    """Two keywords take `True` or else a value."""
    if not isinstance(keywords.get("error"), bool | np.bool_):
        keywords["error_files"] = keywords.pop("error", None)
    if isinstance(share := keywords.get("local_anisotropy"), bool | np.bool_) and share:
        keywords["local_anisotropy"] = _native.LOCAL_ANISOTROPY
    return keywords


def fit_arrays(columns: dict[str, ArrayLike], keywords: dict[str, Any]) -> Surface:
    refuse_columns(keywords)
    weighting = {name: values for name in ["weights", "sigma"] if (values := keywords.pop(name, None)) is not None}
    if len(weighting) > 1:
        raise OptionError("weights cannot be used with sigma; leave one of them out")
    names = [name_of(values, axis) for axis, values in columns.items()]
    return Surface(_native.fit_rows(rows(columns | weighting), names, "sigma" in weighting, keywords))
