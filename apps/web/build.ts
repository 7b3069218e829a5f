// Puts the page, its code, its style and the WebAssembly module into one file.
// Arguments: the build folder, which has engine.js and engine.wasm; the version; licence files.

import { createHash } from "node:crypto";
import { readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";

import { build, type Plugin } from "esbuild";

const maxPageBytes = 6_000_000;
const [folder = "", version = "", ...licences] = process.argv.slice(2);

function read(path: string): string {
  return readFileSync(path, "utf8");
}

/** `built` has the code of each module that src/built.d.ts declares. */
async function bundle(entry: string, built: Record<string, string> = {}): Promise<string> {
  const plugin: Plugin = {
    name: "built",
    setup(bundler) {
      bundler.onResolve({ filter: /^built:/ }, ({ path }) => ({ path, namespace: "built" }));
      bundler.onLoad({ filter: /./, namespace: "built" }, ({ path }) => ({
        contents: built[path],
      }));
    },
  };
  const { outputFiles } = await build({
    entryPoints: [entry],
    bundle: true,
    minify: true,
    write: false,
    target: ["chrome105", "firefox121", "safari16.4"],
    loader: { ".yaml": "text" },
    plugins: [plugin],
  });
  return outputFiles.map(({ text }) => text).join("");
}

function escaped(text: string): string {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
}

const worker = await bundle("src/worker.ts", {
  "built:engine.js": read(join(folder, "engine.js")),
});
const script = await bundle("src/main.ts", {
  "built:worker.js": `export default ${JSON.stringify(worker)}`,
});
const engine = gzipSync(readFileSync(join(folder, "engine.wasm")), { level: 9 }).toString("base64");
const hash = createHash("sha256").update(script).digest("base64");

const parts: Record<string, string> = {
  // No script but this one may run, and nothing may be fetched or sent.
  "{{policy}}":
    `default-src 'none'; script-src 'sha256-${hash}' 'wasm-unsafe-eval'; worker-src blob:; ` +
    "style-src 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'",
  "{{version}}": version,
  "{{licences}}": escaped(licences.map(read).join(`\n${"-".repeat(72)}\n\n`)),
  "<!--style-->": `<style>${await bundle("page.css")}</style>`,
  "<!--scripts-->": `<script type="application/gzip" id="engine">${engine}</script>\n<script>${script}</script>`,
};
const page = read("page.html").replace(/{{\w+}}|<!--\w+-->/g, (slot) => parts[slot] ?? slot);

const bytes = Buffer.byteLength(page);
if (bytes > maxPageBytes) {
  throw new Error(`the page has ${String(bytes)} bytes, but may have ${String(maxPageBytes)}`);
}
const path = join(folder, "multistage.html");
writeFileSync(`${path}.part`, page);
renameSync(`${path}.part`, path);
