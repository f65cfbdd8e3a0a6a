"""Coefficients that lie scattered over a cluster, in overlapping blocks that add up."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from dask import delayed

from .._arrays import Array

Lazy = Any
"""A value that Dask will compute, or holds on some worker."""

Window = tuple[int, int, int, int]
"""The first and end column of some cells, and their first and end row."""

Slices = tuple[slice, slice]

# A cubic spline has this many more coefficients than cells, along each axis.
FURTHER = 3


@dataclass(frozen=True)
class Block:
    """A window's coefficients, row by row in a flat array."""

    window: Window
    values: Lazy


def gather(blocks: Iterable[Block], window: Window) -> Lazy:
    """The sum of some blocks on a window. Each is cropped where it lies, so that only the overlap travels."""
    parts, places = [], []
    for block in blocks:
        if common := overlap(block.window, window):
            is_whole = common == block.window
            parts.append(block.values if is_whole else delayed(crop)(block.values, block.window, common))
            places.append(common)
    return delayed(add_up)(window, places, *parts)


def overlap(first: Window, second: Window) -> Window | None:
    """The window whose coefficients both have. It may have fewer than no cells."""
    west, east = max(first[0], second[0]), min(first[1], second[1])
    south, north = max(first[2], second[2]), min(first[3], second[3])
    return (west, east, south, north) if min(shape((west, east, south, north))) > 0 else None


def shape(window: Window) -> tuple[int, int]:
    return window[3] - window[2] + FURTHER, window[1] - window[0] + FURTHER


def within(part: Window, whole: Window) -> Slices:
    (rows, columns), row, column = shape(part), part[2] - whole[2], part[0] - whole[0]
    return slice(row, row + rows), slice(column, column + columns)


def crop(values: Array, window: Window, part: Window) -> Array:
    return values.reshape(shape(window))[within(part, window)].flatten()


def add_up(window: Window, places: list[Window], *parts: Array) -> Array:
    total = np.zeros(shape(window))
    for part, place in zip(parts, places, strict=True):
        total[within(place, window)] += part.reshape(shape(place))
    return total.ravel()
