// Pyodide with numpy and matplotlib, loaded in the documented way.
const started = (async () => {
  const { loadPyodide } = await import("./pyodide.mjs");
  const lock = await (await fetch("pyodide-lock.json")).json();
  return loadPyodide({ packages: Object.keys(lock.packages) });
})();

self.onmessage = async ({ data: { archive, code } }) => {
  try {
    const pyodide = await started;
    if (archive) pyodide.unpackArchive(await (await fetch(archive)).arrayBuffer(), "zip");
    self.postMessage({ result: pyodide.runPython(code) });
  } catch (error) {
    self.postMessage({ error: String(error) });
  }
};
