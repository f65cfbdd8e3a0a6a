"""The error at points that were held out: beside GMT's `surface`, and with spikes among the rest."""

import itertools
import json
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import surveys
from harness import FAIRPLATE, IS_TRIAL, Array, Command, geometric_mean, measure, parser, print_table, run_once
from surveys import Survey, normalised, save

CELLS = 64 if IS_TRIAL else 512
TENSIONS = [0, 0.25, 0.75]
# Enough of the points held out to measure the error by.
MOST_HELD = 50_000
# The share of the points that are made wrong.
SPIKES = 0.02


def error(grid: str, held: Array, folder: Path) -> float:
    """The root mean square error of a grid, sampled by GMT whoever made it."""
    heights = np.loadtxt(run_once(["gmt", "grdtrack", "held.xyz", f"-G{grid}", "-Z", "-N"], folder).output.splitlines())
    return float(np.sqrt(np.mean((heights - held[:, 2]) ** 2)))


def divide(survey: Survey, split: int, folder: Path) -> tuple[Array, Array, list[str]]:
    """The points that are kept, those that are held out, and the flags for the nodes."""
    points, nodes = normalised(survey.points, CELLS)
    is_held = survey.held_out(split)
    held = points[is_held][:: 1 + is_held.sum() // MOST_HELD]
    save(folder / "held.xyz", held)
    return points[~is_held], held, nodes


def one_split(survey: Survey, split: int, folder: Path) -> list[float]:
    """GMT's errors at each tension, then ours by default and with --auto, and what that costs in fits."""
    points, held, nodes = divide(survey, split, folder)
    kept = save(folder / "kept.xyz", points)
    (folder / "means.xyz").write_text(run_once(["gmt", "blockmean", kept, *nodes], folder).output)
    errors, seconds = [], []
    for tension in TENSIONS:
        run_once(["gmt", "surface", "means.xyz", *nodes, f"-T{tension}", "-Gtheirs.nc"], folder)
        errors.append(error("theirs.nc", held, folder))
    for flags in ([], ["--auto"]):
        command: Command = [FAIRPLATE, "grid", kept, *nodes, "-Gours.nc", "--keep-strays", "--json", *flags]
        run = measure(command, folder, repeats=3, budget=0.5)
        assert json.loads(run.output)["converged"]
        errors.append(error("ours.nc", held, folder))
        seconds.append(run.seconds)
    return [*errors, seconds[1] / seconds[0]]


def with_spikes(survey: Survey, split: int, folder: Path) -> list[float]:
    """The errors from clean points and from spiked ones, without and with --robust."""
    clean, held, nodes = divide(survey, split, folder)
    dice, spiked = np.random.default_rng(100 + split), clean.copy()
    hit = dice.choice(len(clean), round(SPIKES * len(clean)), replace=False)
    spiked[hit, 2] += np.ptp(clean[:, 2]) * dice.uniform(0.4, 1.4, len(hit)) * dice.choice([-1, 1], len(hit))
    errors = []
    for points, flags in itertools.product([clean, spiked], [[], ["--robust"]]):
        kept = save(folder / "kept.xyz", points)
        run_once([FAIRPLATE, "grid", kept, *nodes, "-Gours.nc", "--keep-strays", *flags], folder)
        errors.append(error("ours.nc", held, folder))
    return errors


def robustness(data: Path, splits: int, folder: Path) -> Iterator[list[object]]:
    for survey in surveys.every(data):
        clean, *others = np.mean([with_spikes(survey, split, folder) for split in range(splits)], axis=0).tolist()
        yield [survey.name, *(other / clean for other in others)]


def beside_gmt(data: Path, splits: int, folder: Path) -> Iterator[list[object]]:
    ratios = []
    for survey in surveys.every(data):
        results = np.array([one_split(survey, split, folder) for split in range(splits)])
        *theirs, default, auto, _ = results.mean(axis=0).tolist()
        ratios.append([float(results[0, 3] / results[0, 0]), default / theirs[0], auto / min(theirs)])
        yield [survey.name, *(f"{value:.4g}" for value in (*theirs, default, auto))] + [
            *(f"{ratio:.3f}" for ratio in ratios[-1]),
            float(results[:, -1].max()),
        ]
    yield ["geometric mean", *[""] * 5, *(f"{geometric_mean(column):.3f}" for column in zip(*ratios, strict=True)), ""]


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument(
        "--splits", type=int, default=1 if IS_TRIAL else 5, help="how many ways each survey is split"
    )
    given = arguments.parse_args()
    if given.data is None:
        arguments.error("this benchmark needs --data")
    heads = ["survey", *(f"GMT, -T{tension}" for tension in TENSIONS), "default", "`--auto`"]
    heads += ["default / GMT's, first split", "all splits", "`--auto` / GMT's best", "`--auto`'s time, in fits"]
    with tempfile.TemporaryDirectory() as folder:
        print_table(heads, beside_gmt(given.data, given.splits, Path(folder)))
        heads = ["survey", "clean, with `--robust`", "spiked", "spiked, with `--robust`"]
        print_table(heads, robustness(given.data, given.splits, Path(folder)))


if __name__ == "__main__":
    main()
