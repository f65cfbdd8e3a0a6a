"""What size, points and an outline cost `fairplate solve`, and its time to an accuracy beside scikit-fem's BFS element."""

import json
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import skfem  # type: ignore[import-untyped]
from harness import FAIRPLATE, IS_TRIAL, ROOT, Run, measure, parser, print_table
from skfem.helpers import dd, ddot  # type: ignore[import-untyped]

LATTICE = 25
MESH = 251
LARGE_MESH = 1001

# The clamped unit square under unit pressure, at its centre.
CLAMPED_W = 0.00126532
CLAMPED_MX = 0.0229051
POISSON = 0.3
ACCURACIES = [1e-2] if IS_TRIAL else [1e-2, 1e-3, 1e-4]
# No finer mesh is tried once a solve has taken this long.
PATIENCE_SECONDS = 20.0

# Seconds, the height and the moment, for a number of elements along a side.
Solver = Callable[[int], tuple[float, float, float]]


def solve(problem: str, folder: Path) -> Run:
    (folder / "problem.toml").write_text(problem)
    return measure([FAIRPLATE, "solve", "problem.toml", "--json"], folder)


def clamped_square(count: int) -> str:
    return (
        f"region = [0, 1, 0, 1]\nmesh = [{count}, {count}]\nprobes = [[0.5, 0.5]]\nplate.poisson = {POISSON}\n"
        'edges.all = "clamped"\nloads = [{ pressure = 1 }]'
    )


def size_costs(folder: Path) -> Iterator[tuple[object, ...]]:
    for count in (MESH, LARGE_MESH):
        run = solve(clamped_square(count), folder)
        error = abs(json.loads(run.output)["probes"][0]["w"] / CLAMPED_W - 1)
        yield f"{count} x {count}", run.seconds, round(run.peak_bytes / 1e6), error


def point_costs(folder: Path) -> Iterator[tuple[object, ...]]:
    """Franke's function with a lattice of points, held in each way, beside the same plate with none."""
    matched = (ROOT / "examples" / "paper" / "franke-matched.toml").read_text().split("[data]")[0]
    free = matched.replace('{ match = "slope" }', '"free"')
    steps = np.linspace(0.002, 0.998, LATTICE).tolist()
    data = f"[data]\npoints = {[[x, y] for y in steps for x in steps]}\n"
    cases = {
        "no points": matched,
        "snapped": f"{matched}{data}snap = true",
        "unsnapped": f"{matched}{data}",
        "snapped and spread": f"{matched}{data}snap = true\nspread = true",
        "unsnapped and spread": f"{matched}{data}spread = true",
        "snapped, free edges": f"{free}{data}snap = true",
    }
    bare = 0.0
    for name, problem in cases.items():
        run = solve(problem, folder)
        bare = bare or run.seconds
        yield name, run.seconds, run.seconds / bare, round(run.peak_bytes / 1e6)


def outline_costs(folder: Path) -> Iterator[tuple[object, ...]]:
    """A clamped disc beside the clamped square with as many elements across."""
    shapes = {
        "square": f'region = [0, 1, 0, 1]\nmesh = [{MESH}, {MESH}]\nedges.all = "clamped"',
        "disc": f'mesh = {MESH}\noutline = {{ circle = {{ centre = [0, 0], radius = 1 }}, edges = "clamped" }}',
    }
    runs = {name: solve(f"{shape}\nloads = [{{ pressure = 1 }}]", folder) for name, shape in shapes.items()}
    square = runs["square"]
    for name, run in runs.items():
        memory = run.peak_bytes
        yield name, run.seconds, run.seconds / square.seconds, round(memory / 1e6), memory / square.peak_bytes


def by_mms(count: int, folder: Path) -> tuple[float, float, float]:
    """The whole process."""
    run = solve(clamped_square(count), folder)
    probe = json.loads(run.output)["probes"][0]
    return run.seconds, probe["w"], probe["mx"]


def by_bfs(count: int) -> tuple[float, float, float]:
    """Assembly and solve alone, without the start of Python."""

    def bending(u: Any, v: Any, _: Any) -> Any:
        # On a clamped plate Poisson's ratio drops out of the energy.
        return ddot(dd(u), dd(v))

    start = time.perf_counter()
    lines = np.linspace(0, 1, count + 1)
    mesh = skfem.MeshQuad.init_tensor(lines, lines)
    basis = skfem.Basis(mesh, skfem.ElementQuadBFS(), intorder=6)
    stiffness = skfem.BilinearForm(bending).assemble(basis)
    load = skfem.LinearForm(lambda v, _: v).assemble(basis)
    w = skfem.solve(*skfem.condense(stiffness, load, D=basis.get_dofs()))
    seconds = time.perf_counter() - start

    # The centre is a node. Along the mesh line through it, the height is the cubic between two nodes.
    centre, east = (np.hypot(mesh.p[0] - x, mesh.p[1] - 0.5).argmin() for x in (0.5, 0.5 + 1 / count))
    (w0, w1), (slope0, slope1) = (w[basis.nodal_dofs[k, [centre, east]]] for k in (0, 1))
    curvature = (6 * (w1 - w0) * count - 4 * slope0 - 2 * slope1) * count
    return seconds, w0, -(1 + POISSON) * curvature


def first_to_reach(solver: Solver) -> dict[tuple[str, float], tuple[int, float]]:
    """For each quantity and accuracy, the coarsest mesh that reaches it and that mesh's time."""
    reached: dict[tuple[str, float], tuple[int, float]] = {}
    for count in sorted({2 * round(2 ** (step / 4)) for step in range(33)}):
        seconds, w, mx = solver(count)
        for name, error in (("height", abs(w / CLAMPED_W - 1)), ("moment", abs(mx / CLAMPED_MX - 1))):
            for accuracy in ACCURACIES:
                if error <= accuracy:
                    reached.setdefault((name, accuracy), (count, seconds))
        if len(reached) == 2 * len(ACCURACIES) or seconds > PATIENCE_SECONDS:
            break
    return reached


def races(folder: Path) -> Iterator[tuple[object, ...]]:
    ours, theirs = first_to_reach(lambda count: by_mms(count, folder)), first_to_reach(by_bfs)
    for (name, accuracy), (count, seconds) in sorted(ours.items(), key=lambda item: (item[0][0], -item[0][1])):
        if peer := theirs.get((name, accuracy)):
            yield name, accuracy, count, seconds, *peer, peer[1] / seconds
        else:
            yield name, accuracy, count, seconds, "not reached", "", ""


def main() -> None:
    parser(__doc__).parse_args()
    with tempfile.TemporaryDirectory() as name:
        print_table(["clamped square", "seconds", "peak MB", "error at the centre"], size_costs(Path(name)))
        heads = [f"{LATTICE} x {LATTICE} points on {MESH} x {MESH}", "seconds", "times none", "peak MB"]
        print_table(heads, point_costs(Path(name)))
        heads = [f"{MESH} elements across", "seconds", "times square", "peak MB", "times square"]
        print_table(heads, outline_costs(Path(name)))
        heads = ["at the centre", "error", "MMS mesh", "seconds", "BFS mesh", "seconds", "BFS / MMS"]
        print_table(heads, races(Path(name)))


if __name__ == "__main__":
    main()
