import { Explorer } from "./explorer.js";
import { Runtime } from "./runtime.js";

const runtimeUrl = new URL(document.querySelector("script[data-runtime]").dataset.runtime, import.meta.url);
const explorers = [];
const runtime = new Runtime(runtimeUrl.href, explorers);
for (const root of document.querySelectorAll("[data-explorer]")) {
  explorers.push(new Explorer(root, runtime));
}

if (navigator.connection?.saveData) explorers.forEach((explorer) => explorer.waitForClick());
else runtime.start();
