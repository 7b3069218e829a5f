// A labelled field, with room for a hint and an error.

import { element } from "./dom";

export interface Wording {
  label: string;
  hint?: string;
  /** Shown after the value. */
  unit?: string;
  /** Each value with its words, if the field offers only these. */
  choices?: [value: string, words: string][];
  /** If not, a phone offers its keys for numbers. */
  isText?: boolean;
}

let fieldCount = 0;

export class Field {
  readonly control: HTMLInputElement | HTMLSelectElement;
  readonly root: HTMLElement;
  private readonly error: HTMLElement;
  private readonly hint: HTMLElement;

  constructor({ label, hint = "", unit = "", choices, isText }: Wording) {
    const id = `field-${String(++fieldCount)}`;
    this.control = choices
      ? element("select", { id }, ...choices.map(([value, words]) => new Option(words, value)))
      : element("input", { id, autocomplete: "off", inputMode: isText ? "text" : "decimal" });
    this.control.setAttribute("aria-describedby", `${id}-unit ${id}-error ${id}-hint`);
    this.error = element("p", { id: `${id}-error`, className: "error" });
    this.hint = element("p", { id: `${id}-hint`, className: "hint" }, hint);
    this.root = element(
      "div",
      { className: "field" },
      element("label", { htmlFor: id }, label),
      element(
        "span",
        { className: "value" },
        this.control,
        element("span", { id: `${id}-unit` }, unit),
      ),
      this.error,
      this.hint,
    );
  }

  get value(): string {
    return this.control.value.trim();
  }

  set value(text: string) {
    this.control.value = text;
  }

  showHint(words: string): void {
    this.hint.textContent = words;
  }

  /** Of an entry that is no error. It takes the place of any. */
  showDoubt(message = ""): void {
    this.showError();
    this.error.className = "error doubt";
    this.error.textContent = message;
  }

  /** With no message, clears the error. */
  showError(message = ""): void {
    this.error.className = "error";
    this.error.textContent = message;
    this.control.setAttribute("aria-invalid", String(message !== ""));
  }
}

/** As the workflow reads one: a comma could be a decimal mark or a thousands mark. */
export function isNumber(text: string): boolean {
  return /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text);
}

export const numberWanted = "Give a number, with a point for decimals and no commas.";
