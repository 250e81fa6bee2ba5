// The library, in workers. WebAssembly cannot be interrupted, so work is cancelled by ending its
// worker, and a spare one stands ready to take the next request.

async function compile() {
  const response = await fetch("hastings.wasm.gz");
  if (!response.ok) throw new Error(`hastings.wasm.gz: ${response.status} ${response.statusText}`);
  let body = await response.blob();
  // Some servers have the browser unpack it.
  const [first] = new Uint8Array(await body.slice(0, 1).arrayBuffer());
  if (first !== 0) body = body.stream().pipeThrough(new DecompressionStream("gzip"));
  return WebAssembly.compile(await new Response(body).arrayBuffer());
}

/** Loads the library, and gives a function that makes engines. */
export async function load() {
  // The worker's script is kept, so that new workers need no network.
  const [module, script] = await Promise.all([compile(), fetch("worker.js").then((reply) => reply.text())]);
  const address = URL.createObjectURL(new Blob([script], { type: "text/javascript" }));
  const start = () => {
    const worker = new Worker(address);
    worker.postMessage({ module });
    return worker;
  };
  let spare = start();
  return () =>
    new Engine(() => {
      const worker = spare;
      spare = start();
      return worker;
    });
}

/** Does one request at a time. */
class Engine {
  #hire;
  #worker = null;
  #finish = null;

  constructor(hire) {
    this.#hire = hire;
  }

  /**
   * Cancels any earlier request, and gives each message of this one to `hear`. The result has the
   * members of all the messages, or is null if the request was cancelled in its turn.
   */
  ask(job, options, hear = () => {}) {
    this.cancel();
    this.#worker ??= this.#hire();
    const heard = {};
    const listen = (message) => {
      Object.assign(heard, message);
      hear(message);
    };
    this.#worker.onmessage = ({ data }) => {
      if (data.trap) {
        const help = "a browser has less memory and stack than the command line, so try it there";
        if (!heard.refusal && !heard.answer) listen({ refusal: { message: `the work broke off (${data.trap})`, help } });
        this.#dismiss();
      }
      if (data.trap || data.done) this.#settle(heard);
      else listen(data);
    };
    this.#worker.postMessage({ job, options });
    return new Promise((resolve) => (this.#finish = resolve));
  }

  cancel() {
    if (!this.#finish) return;
    this.#dismiss();
    this.#settle(null);
  }

  #dismiss() {
    this.#worker.onmessage = null;
    this.#worker.terminate();
    this.#worker = null;
  }

  #settle(result) {
    this.#finish(result);
    this.#finish = null;
  }
}
