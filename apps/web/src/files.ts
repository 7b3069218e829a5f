// Files in and out. None leaves the user's computer.

import { byId, element, onClick } from "./dom";
import { Failure } from "./engine";

/** The module holds a file three times over while it reads it, and has 1 GiB. */
const maxFileBytes = 256 << 20;

export function download(name: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  element("a", { href, download: name }).click();
  const longEnoughMs = 60_000;
  setTimeout(() => {
    URL.revokeObjectURL(href);
  }, longEnoughMs);
}

/** Rejects with a Failure. */
export async function readFile(file: File): Promise<{ name: string; content: Uint8Array }> {
  if (file.size > maxFileBytes) throw Failure.tooLarge();
  try {
    return { name: file.name, content: new Uint8Array(await file.arrayBuffer()) };
  } catch {
    throw new Failure("input", `${file.name} could not be read; choose a file, not a folder`);
  }
}

/** The button `id` opens the browser's dialog, by way of the hidden input `id`-file. */
export function onFileChosen(id: string, open: (file: File) => unknown): void {
  const input = byId(`${id}-file`, HTMLInputElement);
  onClick(id, () => {
    input.click();
  });
  input.addEventListener("change", () => {
    const file = input.files?.[0];
    if (file) open(file);
    input.value = ""; // So that the same file can be chosen again, once it has more rows.
  });
}

/** Anywhere on the page, which the browser would otherwise leave to show the file. */
export function onFilesDropped(open: (files: File[]) => unknown): void {
  const hasFiles = (event: DragEvent): boolean =>
    event.dataTransfer?.types.includes("Files") ?? false;
  addEventListener("dragover", (event) => {
    if (hasFiles(event)) event.preventDefault();
  });
  addEventListener("drop", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    open([...(event.dataTransfer?.files ?? [])]);
  });
}
