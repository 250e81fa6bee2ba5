// Runs the library away from the page's thread. The first message brings the compiled module, and
// each later one is a request. crates/hastings-wasm describes the replies.

const PROGRESS_MS = 50;
let library;
let lastProgress = 0;
let memory;

function tell(start, length) {
  // Addresses above 2 GB arrive as negative numbers.
  const message = JSON.parse(new TextDecoder().decode(new Uint8Array(memory.buffer, start >>> 0, length)));
  if (message.progress?.done) {
    if (performance.now() < lastProgress + PROGRESS_MS) return;
    lastProgress = performance.now();
  }
  postMessage(message);
}

/** The reader of workbooks links a clock and random numbers, which only writing one would call. */
function imports(module) {
  const given = { page: { tell } };
  for (const { module: from, name } of WebAssembly.Module.imports(module)) {
    (given[from] ??= {})[name] ??= () => {
      throw new Error(`the page does not provide ${name}`);
    };
  }
  return given;
}

onmessage = async ({ data }) => {
  if (data.module) {
    library = WebAssembly.instantiate(data.module, imports(data.module));
    return;
  }
  try {
    const { exports } = await library;
    memory = exports.memory;
    const text = JSON.stringify(data, (_, value) => (value instanceof Uint8Array ? Array.from(value) : value));
    const bytes = new TextEncoder().encode(text);
    const start = exports.hastings_reserve(bytes.length) >>> 0;
    new Uint8Array(memory.buffer, start, bytes.length).set(bytes);
    exports.hastings_serve();
    postMessage({ done: true });
  } catch (error) {
    postMessage({ trap: String(error) });
  }
};
