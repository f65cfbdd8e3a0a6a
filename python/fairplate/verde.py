"""A gridder with Verde's conventions. It needs the extra `fairplate[verde]`."""

from collections.abc import Sequence
from typing import Any, Self

from numpy.typing import ArrayLike
from sklearn.utils.validation import check_is_fitted
from verde import get_region
from verde.base import BaseGridder, check_fit_input

from ._arrays import Array
from ._estimator import Parameters

__all__ = ["PlateGridder"]


class PlateGridder(Parameters, BaseGridder):
    """The fairest surface through points, in the place of `verde.Spline`. The parameters are those of `fairplate.fit`.

    Attributes
    ----------
    surface_ : fairplate.Surface
        The fitted surface.
    region_ : tuple
        The data's west, east, south and north, where `grid` and `scatter` work by default.
    """

    def fit(self, coordinates: Sequence[ArrayLike], data: Any, weights: Any = None) -> Self:
        """Fits one component of data at (easting, northing). Further coordinates are ignored."""
        coordinates, data, weights = check_fit_input(coordinates, data, weights)
        if isinstance(data, tuple):
            raise TypeError(f"the data have {len(data)} components; fit each on its own, as verde.Vector does")
        if weights is not None:
            weights = weights.reshape(data.shape)
        self.surface_ = self._fit_surface(coordinates[0], coordinates[1], data, weights)
        self.region_ = get_region(coordinates[:2])
        return self

    def predict(self, coordinates: Sequence[ArrayLike]) -> Array:
        """The heights at (easting, northing). Beyond the region they follow the slope at its edge."""
        check_is_fitted(self, "surface_")
        return self.surface_(coordinates[0], coordinates[1], extrapolate=True)
