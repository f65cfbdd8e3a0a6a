"""Keywords, and the command's words that they come to. The command's own parser then judges those."""

import difflib
import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal, Protocol, TypedDict

import numpy as np
from numpy.typing import ArrayLike

File = str | os.PathLike[str]
Length = float | str
"""A number in the coordinates' unit, or text with a unit: m, km, ft, deg, min or sec."""


class Geometry(Protocol):
    """Such as a Shapely geometry or a GeoDataFrame."""

    @property
    def __geo_interface__(self) -> Any: ...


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
    profile: str | Sequence[Sequence[float]] | None
    solid: bool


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


class Fitting(Linear, Outputs, total=False):
    keep_strays: bool
    weights: ArrayLike | None
    sigma: ArrayLike | None
    exact: bool
    auto: bool
    robust: bool
    min: float | Literal["data"] | None
    max: float | Literal["data"] | None
    max_distance: Length | None
    boundary: Shapes | None
    faults: Shapes | None
    breaklines: Shapes | None
    slopes: File | ArrayLike | None
    residuals: File | None
    columns: str | Sequence[str | int] | None
    y_first: bool
    skip_bad_rows: bool
    skip_rows: int | None
    delimiter: str | None
    decimal: str | None
    sheet: str | int | None
    classes: str | int | Sequence[int] | None


class Solving(Outputs, total=False):
    probe: Sequence[float | str | Sequence[float | str]] | None
    estimate_error: bool
    completion: Literal["smooth", "coons"] | None


class Filling(Threads, total=False):
    enclosed: bool
    max_area: int | None
    tolerance: float | None
    nodata: float | None


# What joins the items of a flag's value, outermost first. None repeats the flag for each.
JOINTS: dict[str, Sequence[str | None]] = {
    "region": "/",
    "spacing": "/",
    "size": "x",
    "anisotropy": ",",
    "columns": ",",
    "classes": ",",
    "profile": "/,",
    "probe": (None, ","),
    **dict.fromkeys(["output", "nodata", "boundary", "faults", "breaklines", "slopes"], (None,)),
}


def check(options: Mapping[str, object], keywords: type) -> None:
    """Refuses a keyword that a call does not take, as Python would."""
    known = list(keywords.__annotations__)
    for name in options:
        if name not in known:
            advice = "".join(f"; did you mean {near!r}?" for near in difflib.get_close_matches(name, known, 1))
            raise TypeError(f"unexpected keyword argument {name!r}{advice}")


def words(options: Mapping[str, object]) -> list[str]:
    """`True` is a bare flag, and `False` or `None` is no flag."""
    found = []
    for name, value in options.items():
        flag, joints = "--" + name.replace("_", "-"), JOINTS.get(name, ())
        if value is None or isinstance(value, bool | np.bool_):
            found += [flag] if value else []
        elif name == "crs":
            found.append(f"{flag}={system(value)}")
        elif joints[:1] == (None,):
            values = items(value) if depth(value) >= len(joints) or items(value) == [] else [value]
            found += [f"{flag}={text(name, item, joints[1:])}" for item in values or []]
        else:
            found.append(f"{flag}={text(name, value, joints)}")
    return found


def is_file(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


def items(value: object) -> list[Any] | None:
    """What a list, a tuple or an array holds."""
    is_many = isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)
    return list(value) if is_many and getattr(value, "ndim", 1) > 0 else None  # type: ignore[call-overload]


def depth(value: object) -> int:
    """How deeply the first item of a value is nested."""
    inner = items(value)
    return 0 if inner is None else 1 + (depth(inner[0]) if inner else 0)


def text(name: str, value: object, joints: Sequence[str | None]) -> str:
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if (inner := items(value)) is not None:
        if not joints or joints[0] is None:
            raise ValueError(f"{name} takes a single value where it was given several")
        parts = [text(name, item, joints[1:]) for item in inner]
        return joints[0].join(f'"{part}"' if name == "columns" and "," in part else part for part in parts)
    number = np.asarray(value)
    # A whole float may be a count; others are written in full, whatever their type.
    return repr(float(number)).removesuffix(".0") if number.dtype.kind == "f" else str(value)


def system(crs: object) -> str:
    """A coordinate system from text, an EPSG code, or an object of pyproj's or rasterio's."""
    if hasattr(crs, "to_wkt"):
        return str(crs.to_wkt())
    return f"EPSG:{crs}" if isinstance(crs, int | np.integer) else str(crs)
