"""Run every benchmark, or those named: `python -m benchmarks [grid redraw browser site]`."""

import sys

from . import browser, grid, redraw, site

BENCHMARKS = {"grid": grid.main, "redraw": redraw.main, "browser": browser.main, "site": site.main}

if unknown := set(sys.argv[1:]) - set(BENCHMARKS):
    sys.exit(f"There is no benchmark {min(unknown)!r}. Choose from: {', '.join(BENCHMARKS)}.")
for name in sys.argv[1:] or BENCHMARKS:
    BENCHMARKS[name]()
