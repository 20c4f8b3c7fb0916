// Hosts the web worker of npm's minizinc, since under Node that package only starts a native one.
// Usage: node wasm_worker.cjs FOLDER. Each line of input is a message, answered by one of output.
const { createInterface } = require("node:readline");
const { readFileSync } = require("node:fs");
const { join, resolve } = require("node:path");
const { runInThisContext } = require("node:vm");

async function serve(folder) {
  const script = join(folder, "minizinc-worker.js");
  const listeners = [];
  Object.assign(globalThis, {
    require,
    __dirname: folder,
    __filename: script,
    addEventListener: (_, listener) => listeners.push(listener),
    postMessage: (reply) => {
      if (reply.type !== "ready") process.stdout.write(`${JSON.stringify(reply)}\n`);
    },
  });
  runInThisContext(readFileSync(script, "utf8"), script);
  const [deliver] = listeners;
  await deliver({
    data: { wasmURL: join(folder, "minizinc.wasm"), dataURL: join(folder, "minizinc.data") },
  });
  for await (const line of createInterface({ input: process.stdin })) {
    await deliver({ data: JSON.parse(line) });
  }
}

serve(resolve(process.argv[2]));
