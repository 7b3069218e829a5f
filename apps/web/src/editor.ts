// The study's YAML, with numbered lines.

import { byId, element } from "./dom";

export class Editor {
  readonly area = byId("yaml", HTMLTextAreaElement);
  private readonly numbers = byId("line-numbers", HTMLElement);
  private faultyLine: number | undefined;

  constructor(onEdit: (text: string) => void) {
    this.area.addEventListener("input", () => {
      this.numberLines();
      onEdit(this.area.value);
    });
    this.area.addEventListener("scroll", () => {
      this.numbers.scrollTop = this.area.scrollTop;
    });
  }

  show(text: string): void {
    this.area.value = text;
    this.numberLines();
  }

  /** Lines count from 1. With none, no line is marked. */
  markLine(line?: number): void {
    this.faultyLine = line;
    this.area.setAttribute("aria-invalid", String(line !== undefined));
    this.numberLines();
  }

  selectLine(line: number): void {
    const lines = this.area.value.split("\n");
    const start = lines.slice(0, line - 1).reduce((sum, text) => sum + text.length + 1, 0);
    this.area.setSelectionRange(start, start + (lines[line - 1]?.length ?? 0));
    this.area.focus();
  }

  private numberLines(): void {
    const all = this.area.value.split("\n").map((_, index) => `${String(index + 1)}\n`);
    const at = (this.faultyLine ?? Infinity) - 1;
    this.numbers.replaceChildren(
      all.slice(0, at).join(""),
      element("mark", {}, all[at] ?? ""),
      all.slice(at + 1).join(""),
    );
    this.numbers.scrollTop = this.area.scrollTop;
    byId("yaml-printed", HTMLElement).textContent = this.area.value;
  }
}
