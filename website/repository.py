"""The book's public address on GitHub, if it has one."""

import os
import re
import subprocess
from pathlib import Path
from typing import Any

import yaml

ROOT = Path(__file__).parent.parent
_GITHUB = re.compile(
    r"(?:https://(?:[^@/]+@)?github\.com/|(?:ssh://)?git@github\.com[:/])"
    r"([\w.-]+/[\w.-]+?)(?:\.git)?/?"
)


def _settings(root: Path) -> dict[str, Any]:
    return yaml.safe_load((root / "_config.yml").read_text("utf-8"))["repository"]


def _on_github(address: str) -> str:
    """The address without any credentials, or "" if it is not a GitHub repository."""
    match = _GITHUB.fullmatch(address.strip())
    return f"https://github.com/{match[1]}" if match else ""


def _checked(address: str, origin: str) -> str:
    if address and not _on_github(address):
        raise ValueError(f"{origin} must look like https://github.com/OWNER/NAME, not {address!r}.")
    return _on_github(address)


def configured_address(root: Path = ROOT) -> str:
    """The address in `_config.yml`, which is the same for every clone."""
    return _checked(_settings(root)["url"] or "", "repository.url in _config.yml")


def public_address(root: Path = ROOT) -> str:
    """The address from the environment, else `_config.yml`, else the remote `origin`, else ""."""
    setting = "POPMODELS_REPOSITORY"
    if address := _checked(os.environ.get(setting, ""), setting) or configured_address(root):
        return address
    try:
        command = ["git", "-C", str(root), "remote", "get-url", "origin"]
        return _on_github(subprocess.run(command, capture_output=True, text=True).stdout)
    except FileNotFoundError:
        return ""


def launch_links(notebook: str, root: Path = ROOT) -> dict[str, str]:
    """Where to open a notebook, given by its path in the repository; empty without an address."""
    if not (address := public_address(root)):
        return {}
    name, branch = address.removeprefix("https://github.com/"), _settings(root)["branch"]
    return {
        "Binder": f"https://mybinder.org/v2/gh/{name}/{branch}?urlpath=lab/tree/{notebook}",
        "Colab": f"https://colab.research.google.com/github/{name}/blob/{branch}/{notebook}",
    }
