"""The examples in the docs run, and the stubs are true."""

import doctest
import os
import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from conftest import EXAMPLES, PROGRAM, ROOT

import fairplate


@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "docs/tiles.md"])
def test_the_examples_of_a_page_run(page: str) -> None:
    shutil.copytree(EXAMPLES, "examples")
    blocks = re.findall(r"^```python\n(.*?)^```", (ROOT / page).read_text(), re.DOTALL | re.MULTILINE)
    assert blocks or page == "README.md"
    Path("page.py").write_text("\n".join(blocks))
    runpy.run_path("page.py")


@pytest.mark.peers
def test_the_gallerys_pictures_are_made_again() -> None:
    shutil.copytree(EXAMPLES, "examples")
    shutil.copytree(ROOT / "docs", "docs", ignore=shutil.ignore_patterns("*.png", "*.webp"))
    path = {"PATH": f"{PROGRAM.parent}{os.pathsep}{os.environ['PATH']}"}
    subprocess.run([sys.executable, "docs/images/gallery.py"], env=os.environ | path, check=True)
    assert sorted(os.listdir("docs/images")) == sorted(os.listdir(ROOT / "docs/images"))


def test_the_packages_own_example_holds() -> None:
    assert doctest.testmod(fairplate) == (0, 4)


def test_the_stubs_match_the_native_half() -> None:
    config = ROOT / "pyproject.toml"
    stubtest = [sys.executable, "-m", "mypy.stubtest", "fairplate._native", "--mypy-config-file", str(config)]
    subprocess.run(stubtest, cwd=ROOT / "python", check=True)
