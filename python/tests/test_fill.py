"""Holes in arrays and in files."""

from typing import Any

import numpy as np
import pytest
import rioxarray
import xarray
from conftest import EXAMPLES, Command, nodes_of
from numpy.typing import NDArray

import fairplate

ROWS, COLUMNS = np.mgrid[:30, :40]
PLANE = 100 + 3 * COLUMNS - 2 * ROWS
HOLE = np.hypot(ROWS - 12, COLUMNS - 20) < 6
NOTCH = (ROWS < 3) & (COLUMNS < 5)


@pytest.mark.parametrize("dtype", [np.float32, np.float64, np.int16, np.uint8])
def test_a_hole_in_a_plane_is_the_plane_in_the_same_type(dtype: type) -> None:
    marked: NDArray[Any] = np.where(HOLE, 0, PLANE).astype(dtype)
    for filled in [fairplate.fill(marked, nodata=0), fairplate.fill(np.ma.array(marked, mask=HOLE))]:
        assert filled.dtype == dtype and not np.ma.is_masked(filled)
        np.testing.assert_allclose(filled, PLANE, atol=1e-3)
    assert (marked[HOLE] == 0).all()


def test_some_holes_may_be_left() -> None:
    holed = np.where(HOLE | NOTCH, np.nan, PLANE)
    assert (np.isnan(fairplate.fill(holed, enclosed=True)) == NOTCH).all()
    assert (np.isnan(fairplate.fill(holed.T.tolist(), max_area=20)) == HOLE.T).all()


def test_a_whole_height_keeps_off_the_mark() -> None:
    ramp = np.broadcast_to(np.arange(-3, 4), (5, 7))
    assert (abs(fairplate.fill(ramp, nodata=0)[:, 3]) == 1).all()


def test_rasters_are_filled_as_by_the_command(command: Command) -> None:
    command("fill", EXAMPLES / "holes.asc", "-o", "theirs.xyz")
    fairplate.fill(EXAMPLES / "holes.asc", output="ours.xyz")
    theirs = nodes_of("theirs.xyz")
    np.testing.assert_array_equal(nodes_of("ours.xyz"), theirs)

    raster = rioxarray.open_rasterio(EXAMPLES / "holes.asc")
    assert isinstance(raster, xarray.DataArray)
    filled = fairplate.fill(raster)
    assert filled.coords.identical(raster.coords) and filled.dtype == raster.dtype
    np.testing.assert_allclose(filled[0, ::-1], theirs, atol=3e-4 * np.ptp(theirs))


def test_coordinates_give_the_cells_their_shape() -> None:
    # A harmonic function is a thin plate's shape only where distances are true.
    x, y = np.arange(60.0), 2 * np.arange(30.0)
    wave = xarray.DataArray(np.exp(x / 8)[:, None] * np.cos(y / 8), {"x": x, "y": y})
    holed = wave.where(np.hypot(wave.x - 30, wave.y - 30) > 12)
    error = float(abs(fairplate.fill(holed, tolerance=1e-8) - wave).max())
    assert error < 0.1 * abs(fairplate.fill(holed.values, tolerance=1e-8) - wave.values).max()
    with pytest.raises(ValueError, match="not evenly spaced"):
        fairplate.fill(holed.assign_coords(x=x**2))


def test_what_is_no_raster_is_refused() -> None:
    for raster in [np.full((4, 4), np.nan), np.zeros(5), np.zeros((0, 3))]:
        with pytest.raises(ValueError):
            fairplate.fill(raster)
    with pytest.warns(fairplate.FairplateWarning, match="no effect"):
        fairplate.fill(PLANE, nodata=-1)
