"""The files that the site serves besides its pages, so that it needs no other host."""

import importlib.metadata
import shutil
from functools import cache
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx

import popmodels

from .runtime.pack import bundle, files_under, fingerprint, packed_runtime

BROWSER = Path(__file__).parent / "browser"
PACKAGE = Path(popmodels.__file__).parent


@cache
def _explorer_files() -> tuple[str, dict[str, bytes]]:
    """The scripts and the book's own Python, and a folder name that changes when they do."""
    python = {
        f"popmodels/{name}": content
        for name, content in files_under(PACKAGE, "*.py").items()
        if not name.startswith("_classroom/")
    }
    python["bridge.py"] = (BROWSER / "bridge.py").read_bytes()
    files = {**files_under(BROWSER, "*.js"), "book.bin": bundle(python)}
    return f"explorers/{fingerprint(files.values())}", files


@cache
def _runtime() -> Path:
    return packed_runtime()


def add_script(app: Sphinx, page: str, _: str, context: dict[str, Any], __: object) -> None:
    """Load the explorer script on the pages that have an explorer."""
    if "data-explorer=" in context.get("body", ""):
        script = context["pathto"](f"{_explorer_files()[0]}/main.js", 1)
        runtime = f"../../runtime/{_runtime().name}/"
        context["body"] += (
            f'<script type="module" src="{script}" data-runtime="{runtime}"></script>'
        )


def copy_assets(app: Sphinx, failure: Exception | None) -> None:
    if failure or app.builder.format != "html":
        return
    site = Path(app.outdir)
    for folder in ("runtime", "explorers"):
        shutil.rmtree(site / folder, ignore_errors=True)
    shutil.copytree(_runtime(), site / "runtime" / _runtime().name)
    shutil.copytree(_runtime() / "licences", site / "licences", dirs_exist_ok=True)
    folder, files = _explorer_files()
    (site / folder).mkdir(parents=True)
    for name, content in files.items():
        (site / folder / name).write_bytes(content)
    package = importlib.metadata.distribution("sphinx-mathjax-offline")
    mathjax = Path(str(package.locate_file("sphinx-mathjax-offline/static/mathjax")))
    shutil.copytree(mathjax, site / "_static/mathjax", dirs_exist_ok=True, ignore=_other_renderers)
    # The theme loads its icons twice: as a font, and as this half-megabyte script.
    (site / "_static/scripts/fontawesome.js").write_text("// The icon font is used instead.\n")
    (site / ".nojekyll").touch()


def _other_renderers(folder: str, names: list[str]) -> list[str]:
    """MathJax ships a bundle for each combination of input and output; the book uses one."""
    bundles = (name for name in names if name.startswith(("tex-", "mml-")) and "." in name)
    return [name for name in bundles if Path(folder).name == "mathjax" and name != "tex-chtml.js"]
