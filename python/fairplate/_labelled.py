"""Grids as xarray has them, with the coordinate system where rioxarray and CF look for it."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING, Any, TypedDict

import numpy as np

if TYPE_CHECKING:
    import xarray

MAPPING = "spatial_ref"


class Label(TypedDict):
    name: str
    unit: str | None


class Description(TypedDict):
    """Where some nodes lie, and what their values are. The labels are of x, y and the values."""

    region: list[float]
    spacing: list[float]
    coordinates: list[list[float]]
    pixel: bool
    labels: list[Label]
    crs: str | None
    wkt: str | None
    geographic: bool
    unit: str | None


def described(text: str) -> Description:
    description: Description = json.loads(text)
    return description


def labelled(values: Any, nodes: Description) -> xarray.DataArray:
    """An array of rows from the south, with its coordinates."""
    # Importing xarray takes longer than most fits, so only those who ask for a grid wait for it.
    import xarray

    (x, y), (dx, dy), label = nodes["coordinates"], nodes["spacing"], nodes["labels"][2]
    coordinates: dict[str, Any] = {
        name: (name, np.array(nodes["coordinates"][axis]), axis_attributes(axis, nodes))
        for axis, name in enumerate("xy")
    }
    attributes = known(long_name=label["name"], units=label["unit"])
    if wkt := nodes["wkt"]:
        transform = " ".join(map(repr, [x[0] - dx / 2, dx, 0.0, y[0] - dy / 2, 0.0, dy]))
        coordinates[MAPPING] = ((), 0, {"crs_wkt": wkt, "spatial_ref": wkt, "GeoTransform": transform})
        attributes["grid_mapping"] = MAPPING
    # A variable can't share its name with a coordinate, nor have a slash in it in a file.
    name = "z" if label["name"] in coordinates else label["name"].replace("/", "_")
    return xarray.DataArray(values.reshape(len(y), len(x)), coordinates, ("y", "x"), name, attributes)


def axis_attributes(axis: int, nodes: Description) -> dict[str, str]:
    label, standard_name, unit = nodes["labels"][axis], f"projection_{'xy'[axis]}_coordinate", nodes["unit"]
    if nodes["geographic"]:
        standard_name, unit = [("longitude", "degrees_east"), ("latitude", "degrees_north")][axis]
    return known(axis="XY"[axis], long_name=label["name"], standard_name=standard_name, units=unit or label["unit"])


def known(**attributes: str | None) -> dict[str, str]:
    return {name: value for name, value in attributes.items() if value is not None}


def system_of(array: xarray.DataArray) -> str | None:
    """The well-known text of an array's coordinate system, if it has one."""
    name = array.encoding.get("grid_mapping") or array.attrs.get("grid_mapping") or MAPPING
    attributes = array.coords[name].attrs if name in array.coords else {}
    wkt: str | None = attributes.get("crs_wkt") or attributes.get("spatial_ref")
    return wkt
