"""What a map adds to a run, as whole processes with and without it."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from harness import FAIRPLATE, Command, franke_points, measure, parser, print_table


def rows(cases: list[tuple[str, Command]], folder: Path) -> Iterator[list[object]]:
    for name, words in cases:
        grid = [FAIRPLATE, "grid", *words, "--quiet", "-o", "out.nc"]
        alone = measure(grid, folder, budget=10).seconds
        png, svg = (measure([*grid, "-o", output], folder, budget=10).seconds for output in ("out.png", "out.svg"))
        yield [name, alone, png / alone, svg / alone, png - alone]


def main() -> None:
    data = parser(__doc__).parse_args().data
    cases: list[tuple[str, Command]] = [
        (f"{count:,} points to {size} x {size}", [f"{count}.xyz", "-R0/1/0/1", "--size", size])
        for count, size in [(10_000, 1001), (10_000, 4001), (1_000_000, 4001)]
    ]
    if data:
        cases.append(("ship, 4001 x 4001", [data / "ship.xyz", "-R245/255/20/30", "--size", 4001]))
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for count in (10_000, 1_000_000):
            np.savetxt(folder / f"{count}.xyz", franke_points(count), fmt="%.8f")
        heads = ["case", "grid alone (s)", "with .png / alone", "with .svg / alone", ".png adds (s)"]
        print_table(heads, rows(cases, folder))


if __name__ == "__main__":
    main()
