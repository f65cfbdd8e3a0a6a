"""Cut and fill."""

import json
from typing import Any, NamedTuple, Unpack

from numpy.typing import ArrayLike

from . import _native
from ._arrays import name_of, rows
from ._options import File, Labelled, Measuring, check, is_file, refuse_columns, with_system_as_text
from ._rasters import is_labelled, pixels_of
from ._shapes import with_plain_shapes
from ._surface import Surface

Heights = Surface | File | Labelled | tuple[ArrayLike, ArrayLike, ArrayLike]


class Volume(NamedTuple):
    """The volumes where a surface lies above and below its base, both positive; their difference; and the area.

    The units, such as "m^3" and "m^2", are `None` if the inputs do not tell them.
    """

    above: float
    below: float
    net: float
    area: float
    unit: str | None
    area_unit: str | None


def volume(surface: Heights, base: Heights | None = None, **options: Unpack[Measuring]) -> Volume:
    """Cut and fill between a surface and a base or a level, as from `fairplate volume`.

    Parameters
    ----------
    surface, base
        Each is a `Surface`, a DataArray, a tuple of x, y and z, or a file: a .fpl, a raster or points.
    level, base_from_boundary
        In the place of a base: a height, which is 0 by default; or a sheet that is stretched across the boundary,
        at the surface's own heights there.
    boundary, region
        Measure only inside these polygons, which are given as to `fit`, and this rectangle.
    output, contour_interval, colours, colour_range, profile, solid, compress
        Files to write of the surface less the base, and what they hold.
    spacing, size, pixel
        The nodes of those files, and of the fits to points.
    crs, z_unit, nodata, columns, y_first, skip_rows, skip_bad_rows, delimiter, decimal, sheet, layer, binary, classes
        As in `fit`, and so is `threads`.

    Raises
    ------
    FairplateError
        With the command's message, for instance if the two have no area in common.
    """
    check(options, Measuring)
    if tuple in (type(surface), type(base)):
        refuse_columns(options)
    keywords = with_plain_shapes(with_system_as_text(options))
    report = json.loads(_native.volume(plain(surface), None if base is None else plain(base), keywords))
    return Volume(*(report[name] for name in Volume._fields))


def plain(heights: Any) -> Any:
    """Heights in the form that the native half takes."""
    if is_file(heights):
        return heights
    if isinstance(heights, Surface):
        return heights._native
    if is_labelled(heights):
        unit = heights.attrs.get("units")
        return pixels_of(heights), name_of(heights, "z"), str(unit) if unit else None
    if isinstance(heights, tuple) and len(heights) == 3:
        columns = dict(zip("xyz", heights, strict=True))
        return rows(columns), [name_of(values, axis) for axis, values in columns.items()]
    raise TypeError("volume() takes a Surface, a DataArray, a file, or a tuple of x, y and z")
