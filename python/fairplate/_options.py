"""The keywords of each call, and their types. The native half puts their values into a request."""

import difflib
import os
from collections.abc import Mapping, Sequence
from typing import Any, Literal, Protocol, TypedDict, TypeGuard

import numpy as np
from numpy.typing import ArrayLike

from ._errors import OptionError

File = str | os.PathLike[str]
Length = float | str
"""A number in the coordinates' unit, or text with a unit: m, km, ft, deg, min or sec."""


class Geometry(Protocol):
    """Such as a Shapely geometry or a GeoDataFrame."""

    @property
    def __geo_interface__(self) -> Any: ...


class Labelled(Protocol):
    """An xarray DataArray, with coordinates along its two dimensions."""

    @property
    def coords(self) -> Any: ...


Raster = File | Labelled
Shape = File | Geometry | Mapping[str, Any] | ArrayLike
Shapes = Shape | Sequence[Shape]


class Threads(TypedDict, total=False):
    threads: int | None


class Nodes(Threads, total=False):
    region: Sequence[float] | File | None
    spacing: Length | Sequence[Length] | None
    size: int | Sequence[int] | str | None
    pixel: bool
    field: str | None


class Figures(Nodes, total=False):
    contour_interval: float | None
    colours: str | None
    colour_range: Sequence[float] | str | None
    colors: str | None
    color_range: Sequence[float] | str | None
    profile: str | Sequence[Sequence[float]] | None
    solid: bool
    compress: bool


class Outputs(Figures, total=False):
    output: File | Sequence[File] | None


class Linear(Nodes, total=False):
    """The options of a fit that work on tiles too."""

    nodata: float | Sequence[float] | None
    crs: object
    tolerance: float | None
    smooth: Length | None
    tension: float | None
    tension_length: Length | None
    anisotropy: Sequence[float] | None


class Reading(TypedDict, total=False):
    columns: str | Sequence[str | int] | None
    y_first: bool
    skip_bad_rows: bool
    skip_rows: int | None
    delimiter: str | None
    decimal: str | None
    sheet: str | int | None
    layer: str | None
    binary: str | None
    classes: str | int | Sequence[int] | None


class Fitting(Linear, Outputs, Reading, total=False):
    z_unit: str | None
    to_crs: object
    keep_strays: bool
    weights: ArrayLike | None
    sigma: ArrayLike | None
    exact: bool
    foundation_length: Length | None
    trend: Literal["plane", "level"] | None
    local_anisotropy: bool | float | None
    covariate: Raster | Sequence[Raster] | None
    transform: Literal["log", "sqrt"] | None
    contours: bool
    error: bool | File | Sequence[File] | None
    auto: bool
    robust: bool
    min: float | Literal["data"] | Raster | None
    max: float | Literal["data"] | Raster | None
    max_distance: Length | None
    max_cells: int | None
    boundary: Shapes | None
    boundary_height: float | None
    faults: Shapes | None
    breaklines: Shapes | None
    breakline_height: float | None
    slopes: File | ArrayLike | None
    residuals: File | None


class Solving(Outputs, total=False):
    probe: Sequence[float | str | Sequence[float | str]] | None
    estimate_error: bool
    modes: int | None
    completion: Literal["smooth", "coons"] | None


class Filling(Threads, total=False):
    compress: bool
    enclosed: bool
    max_area: int | None
    tension: float | None
    tension_length: Length | None
    min: float | Literal["data"] | None
    max: float | Literal["data"] | None
    tolerance: float | None
    nodata: float | None


class Closing(Threads, total=False):
    max_size: float | None
    flat: bool
    borders: bool


class FillingEither(Filling, Closing, total=False):
    """A file may be a raster or a mesh."""


class Patching(Threads, total=False):
    output: File | Sequence[File] | None
    through: File | ArrayLike | None
    spacing: float | None


class Measuring(Outputs, Reading, total=False):
    level: float | None
    base_from_boundary: bool
    boundary: Shapes | None
    nodata: float | Sequence[float] | None
    crs: object
    z_unit: str | None


def check(options: Mapping[str, object], keywords: type) -> None:
    """Refuses a keyword that a call does not take, as Python would."""
    known = list(keywords.__annotations__)
    for name in options:
        if name not in known:
            advice = "".join(f"; did you mean {near!r}?" for near in difflib.get_close_matches(name, known, 1))
            raise TypeError(f"unexpected keyword argument {name!r}{advice}")


def is_file(value: object) -> TypeGuard[File]:
    return isinstance(value, str | os.PathLike)


def with_system_as_text(options: Mapping[str, Any]) -> dict[str, Any]:
    """The options, where `crs` and `to_crs` may have been EPSG codes, or objects of pyproj's or rasterio's."""
    return {name: system_as_text(value) if name in ("crs", "to_crs") else value for name, value in options.items()}


def system_as_text(crs: Any) -> Any:
    if crs is None or isinstance(crs, bool):
        return crs
    if hasattr(crs, "to_wkt"):
        crs = crs.to_wkt()
    return f"EPSG:{crs}" if isinstance(crs, int | np.integer) else str(crs)


def refuse_columns(options: Mapping[str, Any]) -> None:
    """For points that come as arrays."""
    if options.get("columns") is not None or options.get("y_first"):
        raise OptionError("columns and y_first choose among the columns of a file; give x, y and z in that order")
