// Runs the WebAssembly module away from the page. A worker does one job at a time.

import createEngine, { type Engine } from "built:engine.js";
import type { Job, Reply } from "./protocol";

let engine: Promise<Engine> | undefined;

function reply(message: Reply): void {
  postMessage(message);
}

async function start(module: WebAssembly.Module): Promise<Engine> {
  return createEngine({
    instantiateWasm: (imports, receive) => {
      receive(new WebAssembly.Instance(module, imports));
      return {};
    },
    send: (json) => {
      reply(JSON.parse(json) as Reply);
    },
  });
}

/** Into the module's memory, with a zero at the end. */
function copyIn(into: Engine, bytes: Uint8Array): number {
  const address = into._malloc(bytes.length + 1);
  if (address === 0) throw new RangeError("out of memory");
  into.HEAPU8.set(bytes, address);
  into.HEAPU8[address + bytes.length] = 0;
  return address;
}

async function serve({ module, input, ...rest }: Job): Promise<void> {
  const running = await (engine ??= start(module));
  const utf8 = new TextEncoder();
  const content = input?.content ?? "";
  const bytes = typeof content === "string" ? utf8.encode(content) : content;
  const json = JSON.stringify({ options: {}, name: input?.name, ...rest });
  const request = copyIn(running, utf8.encode(json));
  const data = copyIn(running, bytes);
  running._multistage_serve(request, data, bytes.length);
  running._free(data);
  running._free(request);
}

addEventListener("message", (event: MessageEvent<Job>) => {
  serve(event.data).catch((error: unknown) => {
    // Browsers throw RangeError when the memory or the call stack runs out.
    const cause = error instanceof RangeError ? "size" : "fault";
    reply({ kind: "failure", cause, message: String(error) });
  });
});
