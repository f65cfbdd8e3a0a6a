"""Lines, polygons and slopes in memory, as the files that the command reads."""

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from ._arrays import numbers
from ._options import depth, is_file, items

# The geometry that an array of vertices stands for, and the numbers in a vertex.
KINDS = {"boundary": ("Polygon", (2, 3)), "faults": ("LineString", (2, 3)), "breaklines": ("LineString", (3,))}


@contextmanager
def as_files(options: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    """The options, with a temporary file for each shape in memory. Errors name the keyword, not the file."""
    given = {name: options[name] for name in [*KINDS, "slopes"] if options.get(name) is not None}
    if not given:
        yield dict(options)
        return
    with TemporaryDirectory() as folder:
        files = {name: list(write(name, value, Path(folder))) for name, value in given.items()}
        try:
            yield {**options, **files}
        except ValueError as error:
            error.args = (str(error).replace(str(Path(folder) / "_")[:-1], ""),)
            raise


def write(name: str, value: Any, folder: Path) -> Iterator[Any]:
    is_one = is_file(value) or is_geometry(value) or (depth(np.asarray(value) if is_table(value) else value) == 2)
    shapes = [value] if is_one else items(value)
    if shapes is None:
        raise ValueError(f"{name} must be a file, a geometry, an array with a row for each place, or a list of those")
    for index, shape in enumerate(shapes):
        path = folder / (name if is_one else f"{name}[{index}]")
        if is_file(shape):
            path = shape
        elif name == "slopes":
            np.savetxt(path, table(path.name, shape, (4,)), delimiter=",", header="x,y,zx,zy", comments="")
        else:
            path.write_text(json.dumps(geojson(name, path.name, shape), default=lambda array: array.tolist()))
        yield path


def is_geometry(value: object) -> bool:
    return isinstance(value, Mapping) or hasattr(value, "__geo_interface__")


def is_table(value: object) -> bool:
    return getattr(value, "ndim", 0) == 2


def table(title: str, value: object, widths: tuple[int, ...]) -> Any:
    array = numbers(title, value)
    if array.ndim != 2 or array.shape[1] not in widths:
        raise ValueError(f"{title} must have rows of {widths[0]} numbers, but its shape is {array.shape}")
    if not np.isfinite(array).all():
        raise ValueError(f"{title} holds a number that is not finite; give separate lines as a list of arrays")
    return array


def geojson(name: str, title: str, shape: Any) -> Any:
    if is_geometry(shape):
        return getattr(shape, "__geo_interface__", shape)
    kind, widths = KINDS[name]
    line = table(title, shape, widths).tolist()
    return {"type": kind, "coordinates": [line + line[:1]] if kind == "Polygon" else line}
