"""Each command on the page of benchmarks runs, as a trial on made-up surveys."""

import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from conftest import EXAMPLES, PROGRAM, ROOT, Command, hills

COMMANDS = re.findall(r"`python (benchmarks/[^`]*)`", (ROOT / "docs/benchmarks.md").read_text())


def test_every_benchmark_is_on_the_page() -> None:
    scripts = {path.name for path in (ROOT / "benchmarks").glob("*.py") if "__main__" in path.read_text()}
    assert {Path(line.split()[0]).name for line in COMMANDS} == scripts


@pytest.mark.peers
@pytest.mark.parametrize("line", COMMANDS)
def test_a_benchmark_makes_its_tables(line: str, command: Command) -> None:
    x, y = np.random.default_rng(0).random((2, 2000)) * 100
    np.savetxt("ship.xyz", np.column_stack([x, y, hills(x, y)]))
    command("grid", EXAMPLES / "survey.csv", "--size", 100, "--crs", "EPSG:32630", "-o", "srtm.tif")

    script, *words = line.replace("FOLDER", ".").split()
    trial = os.environ | {"BENCHMARK_TRIAL": "1", "FAIRPLATE": str(PROGRAM)}
    printed = subprocess.run([sys.executable, ROOT / script, *words], env=trial, stdout=subprocess.PIPE, check=True)
    tables = [table.splitlines() for table in printed.stdout.decode().strip().split("\n\n")]
    assert all(len(table) == 3 and len({row.count("|") for row in table}) == 1 for table in tables), tables
