// Reads and changes single values in a study's YAML, and keeps its comments. Only the workflow
// judges whether it is a study.

import { type Document, isMap, isScalar, parseDocument } from "yaml";

/** A longer text would take long enough to parse that typing would lag; it gets no form. */
const maxLength = 20_000;

/** "hypotheses[1].p" as ["hypotheses", 1, "p"]. */
function pathOf(key: string): (string | number)[] {
  return (key.match(/\w+/g) ?? []).map((part) => (/^\d+$/.test(part) ? Number(part) : part));
}

export class StudyText {
  private readonly document: Document | undefined;

  constructor(public text: string) {
    // In the failsafe schema every value is a text, so a number stays as it was written.
    const document =
      text.length > maxLength ? undefined : parseDocument(text, { schema: "failsafe" });
    if (document?.errors.length === 0) this.document = document;
  }

  get isWellFormed(): boolean {
    return this.document !== undefined;
  }

  has(key: string): boolean {
    return this.document?.hasIn(pathOf(key)) ?? false;
  }

  /** Nothing unless a single value stands there. */
  get(key: string): string | undefined {
    const node = this.document?.getIn(pathOf(key), true);
    return isScalar(node) ? String(node.value) : undefined;
  }

  /** Whether the key is absent from a map that is there. */
  canAdd(key: string): boolean {
    return !this.has(key) && isMap(this.document?.getIn(pathOf(key).slice(0, -1), true));
  }

  /** With no value, takes the key out. */
  set(key: string, value: string | undefined): void {
    if (!this.document) return;
    const path = pathOf(key);
    if (value === undefined) {
      this.document.deleteIn(path);
    } else {
      this.document.setIn(path, value);
      const node = this.document.getIn(path, true);
      if (isScalar(node)) delete node.type; // Quotes that an earlier value needed.
    }
    this.text = this.document.toString({ flowCollectionPadding: false, lineWidth: 0 });
  }
}
