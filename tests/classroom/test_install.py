"""The package without a checkout: installed into a clean environment, and run elsewhere."""

import shutil
import subprocess
import sys
import zipfile
from concurrent.futures import ThreadPoolExecutor

import pytest

from popmodels._classroom.cli import main
from website.notebooks import assignment_sources, chapter_paths
from website.repository import ROOT


def run(*command, **options):
    result = subprocess.run(command, capture_output=True, text=True, **options)
    assert result.returncode == 0, result.stdout[-2000:] + result.stderr[-2000:]
    return result.stdout


@pytest.fixture
def project(tmp_path):
    """A repository of the working tree's files, so that uncommitted changes are tested too."""
    folder = tmp_path / "project"
    unwanted = shutil.ignore_patterns(".venv", ".git", "_build", "__pycache__", ".*_cache")
    shutil.copytree(ROOT, folder, ignore=unwanted)
    run("git", "init", "-q", folder)
    run("git", "add", ".", cwd=folder)
    run(
        "git",
        "-c",
        "user.name=Test",
        "-c",
        "user.email=test@example.com",
        "commit",
        "-qm",
        "Test",
        cwd=folder,
    )
    return folder


@pytest.mark.parametrize("route", ["wheel", "git"])
def test_installed_notebooks_run(route, project, tmp_path):
    if route == "wheel":
        run(sys.executable, "-m", "build", "--outdir", tmp_path, project)
        (wheel,) = tmp_path.glob("*.whl")
        assert not [
            name for name in zipfile.ZipFile(wheel).namelist() if "assignments/source" in name
        ]
        requirement = f"{wheel}[jupyter]"
    else:
        requirement = f"popmodels[jupyter] @ git+{project.as_uri().replace('///', '//localhost/')}"
    run(sys.executable, "-m", "venv", tmp_path / "clean")
    tools = tmp_path / "clean" / ("Scripts" if sys.platform == "win32" else "bin")
    run(tools / "pip", "install", "--quiet", "-c", ROOT / "constraints.txt", requirement)
    shutil.rmtree(project)
    run(tools / "popmodels", "notebooks", "my book", cwd=tmp_path)

    notebooks = sorted((tmp_path / "my book").rglob("*.ipynb"))
    assert {path.name for path in notebooks} == {
        p.name for p in chapter_paths() + assignment_sources()
    }
    # Both routes install the same files, so they share the notebooks between them.
    share = notebooks[route == "git" :: 2]
    environment = {"PATH": str(tools), "HOME": str(tmp_path)}
    with ThreadPoolExecutor(2) as pool:
        list(
            pool.map(
                lambda path: run(tools / "jupyter", "execute", path, cwd=tmp_path, env=environment),
                share,
            )
        )

    refusal = subprocess.run(
        [tools / "popmodels", "grade", "a", "b", "c"], capture_output=True, text=True
    )
    assert "needs nbgrader" in refusal.stderr


def test_nobodys_work_is_overwritten(tmp_path):
    main(["notebooks", str(tmp_path)])
    edited, deleted = (
        tmp_path / "assignments/student/carp-cull.ipynb",
        tmp_path / "chapters/welcome.ipynb",
    )
    deleted.unlink()
    main(["notebooks", str(tmp_path)])
    edited.write_text("my answers")
    deleted.unlink()
    with pytest.raises(SystemExit, match=r"(?s)Nothing was written.*carp-cull\.ipynb"):
        main(["notebooks", str(tmp_path)])
    assert edited.read_text() == "my answers" and not deleted.exists()
