"""The papers' published values, and our check of each. Not part of the public API.

Readers' saved notebooks import the names below, so keep them (docs/compatibility.md).
"""

from . import published
from .report import differences, other_rows, totals

__all__ = ["differences", "other_rows", "published", "totals"]
