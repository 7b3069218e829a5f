// Helpers for elements. Whatever a user wrote enters the page as text, never as markup.

export function byId<Kind extends HTMLElement>(id: string, kind: new () => Kind): Kind {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`the page has no ${id}`);
  return found;
}

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function onClick(id: string, act: () => unknown): void {
  byId(id, HTMLButtonElement).addEventListener("click", act);
}

export function button(label: string, act: () => void): HTMLButtonElement {
  return element("button", { type: "button", onclick: act }, label);
}

/** Fills a box of messages; with no message, empties it. */
export function say(box: HTMLElement, message = "", ...actions: HTMLElement[]): void {
  box.replaceChildren(...(message ? [element("p", {}, message), ...actions] : []));
}

/** Calls `act` once its caller has paused, as a typist does. */
export function afterPause(act: () => void): () => void {
  const pauseMs = 250;
  let timer: number | undefined;
  return () => {
    clearTimeout(timer);
    timer = window.setTimeout(act, pauseMs);
  };
}
