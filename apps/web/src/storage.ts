// Keeps the user's input over a reload. It is the tab's own, and goes when the tab is closed, so
// that no data stay behind on a shared computer.

import { byId, say } from "./dom";

/** Changes whenever what is kept changes its shape. */
const prefix = "multistage.1.";
/** What the browser had no room for, which lasts until a reload. */
const unkept = new Map<string, unknown>();

export function recall(key: string): unknown {
  if (unkept.has(key)) return unkept.get(key);
  try {
    return JSON.parse(sessionStorage.getItem(prefix + key) ?? "null") ?? undefined;
  } catch {
    return undefined;
  }
}

/** `what` names the value for the user, who is told if it cannot be kept. */
export function keep(key: string, value: unknown, what: string): void {
  try {
    // An older value must not come back in place of one that does not fit.
    sessionStorage.removeItem(prefix + key);
    sessionStorage.setItem(prefix + key, JSON.stringify(value));
    unkept.delete(key);
  } catch {
    if (!unkept.has(key)) warnUnkept(what);
    unkept.set(key, value);
  }
}

export function warnUnkept(what: string): void {
  say(
    byId("notice", HTMLElement),
    `The browser has no room to keep ${what}. After a reload, give it again.`,
  );
}
