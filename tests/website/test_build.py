"""Small books, built with the real configuration."""

import os
import re
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest

from website.notebooks import tidied
from website.repository import ROOT, public_address

CELL = """\
from popmodels.explorers import Panel, Slider, explorer
@explorer(Panel(), size=Slider("Size", 0, 2, value=1, step=1), caption="c", alt="a")
def demo(ax, size):
    return f"{%s}"
demo"""


@pytest.fixture
def book(tmp_path, monkeypatch):
    monkeypatch.delenv("POPMODELS_REPOSITORY", raising=False)
    (tmp_path / "chapters").mkdir()
    config = (ROOT / "_config.yml").read_text("utf-8")
    config = config.replace("website/static", f"{ROOT.as_posix()}/website/static")
    (tmp_path / "_config.yml").write_text(re.sub(r"(?m)^  url: .*", '  url: ""', config), "utf-8")
    (tmp_path / "_toc.yml").write_text("format: jb-book\nroot: chapters/page\n")
    return tmp_path


def build(book, readout, **environment):
    link = "# Page\n\n[Open](../assignments/student/task.ipynb)"
    cells = [
        nbformat.v4.new_markdown_cell(link),
        *map(nbformat.v4.new_code_cell, ["elsewhere = 1", CELL % readout]),
    ]
    (book / "assignments/student").mkdir(parents=True)
    for name in ("chapters/page.ipynb", "assignments/student/task.ipynb"):
        nbformat.write(tidied(nbformat.v4.new_notebook(cells=cells)), book / name)
    command = [Path(sys.executable).with_name("jupyter-book"), "build", book]
    result = subprocess.run(command, env=os.environ | environment, capture_output=True, text=True)
    page = book / "_build/html/chapters/page.html"
    return result, page.read_text("utf-8") if page.exists() else ""


@pytest.mark.parametrize(
    ("readout", "error"), [("1 / size", "ZeroDivision"), ("elsewhere", "NameError")]
)
def test_a_bug_in_a_drawing_fails_the_build(book, readout, error):
    result, _ = build(book, readout)
    assert result.returncode and "The explorer demo" in result.stderr and error in result.stderr


def test_launch_buttons_point_at_the_notebook(book):
    _, page = build(book, "size", POPMODELS_REPOSITORY="https://github.com/owner/name")
    for notebook in ("chapters/page.ipynb", "assignments/student/task.ipynb"):
        assert f"https://mybinder.org/v2/gh/owner/name/main?urlpath=lab/tree/{notebook}" in page
        assert f"https://colab.research.google.com/github/owner/name/blob/main/{notebook}" in page


def test_launch_buttons_are_absent_without_an_address(book):
    _, page = build(book, "size")
    assert "data-explorer" in page and "task.ipynb" in page
    assert "mybinder" not in page and "colab.research" not in page


@pytest.mark.parametrize(
    ("remote", "address"),
    [
        ("git@github.com:owner/name.git", "https://github.com/owner/name"),
        ("https://user:secret@github.com/owner/name", "https://github.com/owner/name"),
        ("/some/folder", ""),
    ],
)
def test_the_address_comes_from_a_github_remote(book, remote, address):
    subprocess.run(["git", "init", "-q", book], check=True)
    subprocess.run(["git", "-C", book, "remote", "add", "origin", remote], check=True)
    assert public_address(book) == address


def test_a_mistyped_address_is_refused(book, monkeypatch):
    monkeypatch.setenv("POPMODELS_REPOSITORY", "owner/name")
    with pytest.raises(ValueError, match="POPMODELS_REPOSITORY must look like"):
        public_address(book)
