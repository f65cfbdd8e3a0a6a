"""A worker's peak memory as a grid of gappy tracks grows tenfold, on a local cluster of two worker processes.

Needs an optimised build of the package with its extra (`pip install '.[dask]'`), and Linux.
"""

import tempfile
import time
import warnings
from pathlib import Path

import dask.dataframe
import numpy as np
import pandas as pd
import xarray
from distributed import Client, LocalCluster
from harness import IS_TRIAL, franke, parser, print_table

import fairplate
import fairplate.dask

# Even with no dashboard, a scheduler would take port 8787 for its status.
ON_LOOPBACK = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
TRACKS = 24


def track(number: int, size: int) -> pd.DataFrame:
    """A winding line of noisy soundings across part of the unit square, about three to a cell."""
    random = np.random.default_rng(number)
    start, end, phases = random.random((3, 2, 1))
    along = np.linspace(0, 1, 2 * size)
    x, y = np.clip(start + (end - start) * along + 0.02 * np.sin(12 * along + 6 * phases), 0, 1)
    return pd.DataFrame({"x": x, "y": y, "z": franke(x, y) + random.normal(0, 1e-3, len(x))})


def peak_megabytes() -> float:
    """This process's own peak. The one from getrusage would count its parent's too."""
    status = dict(line.split(":", 1) for line in Path("/proc/self/status").read_text().splitlines())
    return int(status["VmHWM"].split()[0]) / 1024


def run(size: int, tile: int, limit: str) -> list[object]:
    points = dask.dataframe.from_map(track, range(TRACKS), size=size, meta=track(0, 2))
    cluster = LocalCluster(n_workers=2, threads_per_worker=1, memory_limit=limit, **ON_LOOPBACK)
    with cluster, Client(cluster) as client, tempfile.TemporaryDirectory() as folder:
        client.run(__import__, "fairplate.dask")
        idle = max(client.run(peak_megabytes).values())
        start = time.perf_counter()
        grid = fairplate.dask.grid(points, region=(0, 1, 0, 1), size=size, tile=tile)
        grid.to_zarr(folder, mode="w", consolidated=False)
        seconds, peak = time.perf_counter() - start, max(client.run(peak_megabytes).values())
        tiled = xarray.open_zarr(folder, consolidated=False).z.values

    every = pd.concat([track(number, size) for number in range(TRACKS)])
    single = fairplate.fit(every.x, every.y, every.z, region=(0, 1, 0, 1), size=size, tolerance=1e-6).grid().values
    difference = float(abs(tiled - single).max() / np.ptp(every.z))
    return [f"{size} x {size}", limit, grid.attrs["rounds"], seconds, round(idle), round(peak), difference]


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("--size", type=int, default=2001, help="the nodes along each side of the smaller grid")
    arguments.add_argument("--tile", type=int, default=512, help="the cells along each side of a tile")
    arguments.add_argument("--limit", default="800MB", help="each worker's memory limit; it spills to disk near that")
    given = arguments.parse_args()
    if IS_TRIAL:
        given.size, given.tile = 101, 64
    warnings.simplefilter("ignore", fairplate.FairplateWarning)
    heads = [
        "nodes",
        "limit",
        "rounds",
        "s",
        "idle worker, MB",
        "worker's peak, MB",
        "difference from one solve / range",
    ]
    print_table(heads, (run(size, given.tile, given.limit) for size in [given.size, round(given.size * 10**0.5)]))


if __name__ == "__main__":
    main()
