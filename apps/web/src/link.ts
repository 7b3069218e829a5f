// A study in a link. It stands after the #, which browsers send to no server.

import { fromBase64, toBase64 } from "./base64";
import { Failure } from "./engine";

const marker = "#study=";

/** The length comes first, since a study that was cut short could still be a valid one. */
export function linkTo(study: string): string {
  const bytes = new TextEncoder().encode(study);
  const code = toBase64(bytes).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  return `${location.href.replace(/#.*/, "")}${marker}${String(bytes.length)}.${code}`;
}

export function isLink(text: string): boolean {
  return /^\S*#study=\S*$/.test(text);
}

/** Throws a Failure if the link is damaged. */
export function studyIn(link: string): string {
  const [length, code = ""] = link.slice(link.indexOf(marker) + marker.length).split(".");
  try {
    const bytes = fromBase64(code.replaceAll("-", "+").replaceAll("_", "/"));
    if (String(bytes.length) === length) {
      return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
    }
  } catch {
    // It is damaged.
  }
  throw new Failure(
    "input",
    "The link is damaged or cut short. Ask for it again, or for the study's file.",
  );
}
