// Runs Pyodide in Node to replace each .py under a folder with bytecode, and to build
// matplotlib's font cache. Usage: precompile.mjs PYODIDE_FOLDER WORK_FOLDER LOCK_INFO_JSON
import { join, sep } from "node:path";
import { pathToFileURL } from "node:url";

const [source, work, info] = process.argv.slice(2);
const { loadPyodide } = await import(pathToFileURL(join(source, "pyodide.mjs")));
const pyodide = await loadPyodide({
  indexURL: source + sep,
  lockFileContents: { info: JSON.parse(info), packages: {} },
  packageBaseUrl: source + sep,
  env: { MPLCONFIGDIR: "/packages/matplotlib-cache" },
});
pyodide.mountNodeFS("/packages", join(work, "packages"));
pyodide.mountNodeFS("/stdlib", join(work, "stdlib"));
pyodide.runPython(`
import py_compile, sys
from pathlib import Path

sys.dont_write_bytecode = True
for folder in ("/packages", "/stdlib"):
    for path in list(Path(folder).rglob("*.py")):
        # Level 2 drops docstrings, a third of the bytes. Pyodide reads its own at start-up.
        level = 0 if "pyodide" in str(path) else 2
        py_compile.compile(
            str(path), f"{path}c", doraise=True, optimize=level,
            invalidation_mode=py_compile.PycInvalidationMode.UNCHECKED_HASH,
        )
        path.unlink()

sys.path.insert(0, "/packages")
import matplotlib.font_manager
`);
