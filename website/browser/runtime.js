// The page's one worker. Each explorer waits in line at most once, and its settings are read
// only when its turn comes, so the newest value wins and nothing piles up.

export class Runtime {
  #url;
  #explorers;
  #worker;
  #pending;
  #line = [];
  #idle = false;
  failed = false;

  constructor(url, explorers) {
    this.#url = url;
    this.#explorers = explorers;
  }

  async start() {
    if (this.#worker) return;
    try {
      this.#worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
      this.#worker.onmessage = ({ data }) =>
        data.failure ? this.#pending.reject(new Error(data.failure)) : this.#pending.resolve(data);
      this.#worker.onerror = () => this.#pending.reject(new Error("its script did not run"));
      for (const explorer of this.#explorers) {
        explorer.starting();
        if (!this.#line.includes(explorer)) this.#line.push(explorer);
      }
      await this.#ask({ start: this.#url });
      this.#work();
    } catch (error) {
      this.#fail(error);
    }
  }

  /** Draw this explorer next: the reader has just changed it. */
  request(explorer) {
    this.#line = [explorer, ...this.#line.filter((other) => other !== explorer)];
    if (this.#idle) this.#work();
  }

  #ask(message) {
    return new Promise((resolve, reject) => {
      this.#pending = { resolve, reject };
      this.#worker.postMessage(message);
    });
  }

  async #work() {
    this.#idle = false;
    try {
      while (this.#line.length) {
        const explorer = this.#line.shift();
        const reply = await this.#ask(explorer.drawingRequest());
        explorer.show(reply, !this.#line.includes(explorer));
      }
      this.#idle = true;
    } catch (error) {
      this.#fail(error);
    }
  }

  #fail(error) {
    this.failed = true;
    this.#worker?.terminate();
    console.warn(error);
    const reason = error.message.trim().split("\n").at(-1).slice(0, 160);
    for (const explorer of this.#explorers) explorer.runtimeFailed(reason);
  }
}
