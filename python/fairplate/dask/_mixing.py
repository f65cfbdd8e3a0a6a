"""Anderson's acceleration: each step is the mix of the last few corrections that leaves the least to correct."""

from typing import Any

import numpy as np
from dask import compute, delayed, persist
from numpy.typing import NDArray

from .._arrays import Array
from ._blocks import Lazy

Vector = list[Lazy]
"""An array for each tile."""

# Each remembered round costs eight bytes a node. Most fits take under eight rounds, so few are needed.
MEMORY = 3
# Corrections are kept in single precision, so finer differences between them are noise.
RIDGE = 1e-7


class Mixer:
    """Remembers the last corrections, their scalar products, and the steps between them."""

    def __init__(self) -> None:
        self.corrections: list[Vector] = []
        self.steps: list[Vector] = []
        self.products = np.zeros((0, 0))

    def advance(self, surface: Vector, correction: Vector) -> tuple[Vector, float]:
        """The next surface, and the greatest entry of the correction or of the step to it."""
        self.corrections.append(correction)
        (products,) = compute([delayed(products_with_last)(*own) for own in zip(*self.corrections, strict=True)])
        self.products = np.pad(self.products, (0, 1))
        self.products[-1, :] = self.products[:, -1] = np.sum(products, axis=0)

        # The mix of earlier surfaces and their corrections, as a step from the present one.
        mix = self.mix()
        weights = [*mix.tolist(), *(-np.cumsum(mix[:-1])).tolist()]
        step = [delayed(combine)(weights, *own) for own in zip(*self.corrections, *self.steps, strict=True)]
        step, surface = persist(step, [delayed(np.add)(*own) for own in zip(surface, step, strict=True)])
        self.steps.append(step)
        if len(self.corrections) > MEMORY:
            self.corrections, self.steps, self.products = self.corrections[1:], self.steps[1:], self.products[1:, 1:]
        (sizes,) = compute([delayed(greatest)(*own) for own in zip(correction, step, strict=True)])
        return surface, float(np.max(sizes))

    def mix(self) -> Array:
        """The weights, with the sum one, that make the corrections' mix the shortest."""
        lengths, count = np.sqrt(np.diag(self.products)), len(self.products)
        if not np.all(lengths > 0):
            return np.append(np.zeros(count - 1), 1.0)
        weights = np.linalg.solve(self.products / np.outer(lengths, lengths) + RIDGE * np.eye(count), 1 / lengths)
        mix: Array = weights / lengths / np.sum(weights / lengths)
        return mix


def products_with_last(*arrays: NDArray[Any]) -> list[float]:
    # Unlike BLAS, this adds in the same order on every worker.
    return [float(np.multiply(array, arrays[-1], dtype=np.float64).sum()) for array in arrays]


def combine(weights: list[float], *arrays: NDArray[Any]) -> NDArray[np.float32]:
    total = np.zeros(len(arrays[0]))
    for weight, array in zip(weights, arrays, strict=True):
        total += np.multiply(weight, array, dtype=np.float64)
    return total.astype(np.float32)


def greatest(*arrays: NDArray[Any]) -> float:
    return float(np.max([abs(array).max() for array in arrays]))
