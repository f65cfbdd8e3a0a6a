"""`fairplate fill` beside GDAL's fillnodata: the error in holes cut in real terrain, and what the cost follows."""

import json
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from harness import FAIRPLATE, Array, franke, measure, parser, print_table, run_once
from numpy.typing import NDArray

Mask = NDArray[np.bool_]

RADII = (3, 5, 8, 12, 16, 20)
TERRAIN = "srtm.tif"


def read(path: Path, folder: Path) -> Array:
    """A raster's values as GDAL reads them, north row first."""
    columns, rows = json.loads(run_once(["gdalinfo", "-json", path], folder).output)["size"]
    run_once(["gdal_translate", "-q", "-of", "ENVI", "-ot", "Float64", path, "read.bin"], folder)
    return np.fromfile(folder / "read.bin").reshape(rows, columns)


def write(values: Array, name: str, folder: Path, placing: list[str]) -> None:
    """A GeoTIFF of singles, with NaN as nodata. `placing` holds the flags of gdal_translate that place it."""
    values.astype("<f4").tofile(folder / "write.bin")
    rows, columns = values.shape
    (folder / "write.hdr").write_text(f"ENVI\nsamples = {columns}\nlines = {rows}\nbands = 1\ndata type = 4\n")
    run_once(["gdal_translate", "-q", "-a_nodata", "nan", *placing, "write.bin", name], folder)


def placing_of(path: Path, folder: Path) -> list[str]:
    info = json.loads(run_once(["gdalinfo", "-json", path], folder).output)
    corners = info["cornerCoordinates"]["upperLeft"] + info["cornerCoordinates"]["lowerRight"]
    return ["-a_ullr", *map(str, corners), "-a_srs", info["coordinateSystem"]["wkt"]]


def round_holes(shape: tuple[int, ...], radius: int, count: int) -> Mask:
    """Holes in squares of a lattice that are picked at random, so that no two touch."""
    side = 3 * radius + 8
    across, down = shape[1] // side, shape[0] // side
    y, x = np.indices((side, side)) - side // 2
    holes = np.zeros(shape, dtype=bool)
    for square in np.random.default_rng(radius).permutation(across * down)[:count]:
        row, column = side * (square // across), side * (square % across)
        holes[row : row + side, column : column + side] = np.hypot(x, y) <= radius
    return holes


def accuracy(terrain: Path, folder: Path) -> Iterator[tuple[object, ...]]:
    truth, placing = read(terrain, folder), placing_of(terrain, folder)
    squares = []
    for radius in RADII:
        holes = round_holes(truth.shape, radius, 100)
        write(np.where(holes, np.nan, truth), "holes.tif", folder, placing)
        run_once([FAIRPLATE, "fill", "holes.tif", "-o", "ours.tif"], folder)
        run_once(["gdal_fillnodata.py", "-q", "holes.tif", "theirs.tif"], folder)
        fills = [read(folder / name, folder) for name in ("ours.tif", "theirs.tif")]
        squares.append([np.mean((fill - truth)[holes] ** 2) for fill in fills])
        ours, theirs = np.sqrt(squares[-1])
        yield radius, ours, theirs, ours / theirs
    ours, theirs = np.sqrt(np.mean(squares, axis=0))
    yield "all", ours, theirs, ours / theirs


def cost(folder: Path) -> Iterator[tuple[object, ...]]:
    for side in (2000, 4000):
        y, x = np.indices((side, side)) / 2000
        ground, placing = franke(x % 1, y % 1), ["-a_ullr", "0", str(side), str(side), "0"]
        bare = 0.0
        for count in (0, 50, 500):
            holes = round_holes(ground.shape, 20, count)
            write(np.where(holes, np.nan, ground), "holes.tif", folder, placing)
            seconds = measure([FAIRPLATE, "fill", "holes.tif", "-o", "ours.tif"], folder).seconds
            theirs = measure(["gdal_fillnodata.py", "-q", "holes.tif", "theirs.tif"], folder).seconds
            bare = bare or seconds
            per_cell = 1e6 * (seconds - bare) / holes.sum() if count else ""
            yield f"{side} x {side}", holes.sum(), seconds, per_cell, theirs / seconds


def main() -> None:
    data = parser(__doc__).parse_args().data
    with tempfile.TemporaryDirectory() as name:
        if data:
            heads = ["radius, cells", "our rms error", "GDAL's", "ratio"]
            print_table(heads, accuracy(data / TERRAIN, Path(name)))
        else:
            print(f"Give --data, a folder with {TERRAIN}, to measure the error.")
        heads = ["raster", "empty cells", "seconds", "microseconds more per empty cell", "speed over GDAL's"]
        print_table(heads, cost(Path(name)))


if __name__ == "__main__":
    main()
