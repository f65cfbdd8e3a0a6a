"""Reads text points and averages them into cells, beside `gmt blockmean`, and measures how memory grows."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from harness import FAIRPLATE, Command, franke_points, measure, parser, print_table

# Our time includes the solve and the output, which `blockmean` does not have.
NODES = ["-R0/1/0/1", "-I0.005"]
BLOCK = 1_000_000


def write_points(path: Path, count: int) -> None:
    """Writes random points to six decimals, a block at a time."""
    with path.open("w") as file:
        for block in range(count // BLOCK):
            # Each count seeds other points.
            rows = franke_points(BLOCK + block)[:BLOCK]
            file.write(("%.6f %.6f %.6f\n" * BLOCK) % tuple(np.ravel(rows).tolist()))


def rows(folder: Path, counts: list[int]) -> Iterator[list[object]]:
    for count in counts:
        write_points(folder / "points.xyz", count)
        theirs = measure(["gmt", "blockmean", "points.xyz", *NODES], folder)
        ours: Command = [FAIRPLATE, "grid", "points.xyz", *NODES, "-Ggrid.nc"]
        every_core, one_core = measure(ours, folder), measure([*ours, "--threads", 1], folder)
        ratios = [theirs.seconds / run.seconds for run in (every_core, one_core)]
        yield [f"{count:,}", theirs.seconds, every_core.seconds, *ratios, every_core.peak_bytes / 1e6]


def main() -> None:
    parser(__doc__).parse_args()
    with tempfile.TemporaryDirectory() as folder:
        heads = ["points", "`blockmean`, s", "fairplate, s", "times as fast", "on one thread", "our memory, MB"]
        print_table(heads, rows(Path(folder), [BLOCK, 3 * BLOCK, 10 * BLOCK]))


if __name__ == "__main__":
    main()
