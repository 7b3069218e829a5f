// The fields in which one stage's result is typed.

import { byId, element } from "./dom";
import { Field, isNumber, numberWanted } from "./field";
import type { PlanFile, Step } from "./protocol";
import { type Layout, layoutsOf, resultText } from "./result_layouts";

export interface TypedResult {
  /** Its index among the plan's. */
  layout: number;
  entries: string[];
}

/** A phone's keys for numbers have no minus. */
const mayBeNegative = ["mean", "estimate", "z"];

export class StageForm {
  private readonly layouts: Layout[];
  private readonly choice = byId("layout", HTMLSelectElement);
  private fields: Field[] = [];

  constructor(plan: PlanFile) {
    this.layouts = layoutsOf(plan);
    this.choice.replaceChildren(...this.layouts.map(({ title }) => new Option(title)));
    byId("layout-field", HTMLElement).hidden = this.layouts.length === 1;
  }

  get typed(): TypedResult {
    return { layout: this.choice.selectedIndex, entries: this.fields.map(({ value }) => value) };
  }

  get isAnalysis(): boolean {
    return this.layoutOf(this.typed).isAnalysis ?? false;
  }

  show(typed: TypedResult): void {
    this.choice.selectedIndex = typed.layout;
    const arms = this.layoutOf(typed).arms.map((parts) =>
      parts.map(([key, label]) => new Field({ label, isText: mayBeNegative.includes(key) })),
    );
    this.fields = arms.flat();
    this.fields.forEach((field, i) => (field.value = typed.entries[i] ?? ""));
    byId("stage-fields", HTMLElement).replaceChildren(
      ...arms.map((fields) =>
        element("div", { className: "arm" }, ...fields.map(({ root }) => root)),
      ),
    );
  }

  /** Empties the fields, but for the sizes that the plan asks for, which the user may change. */
  suggest(step: Step | undefined): void {
    const { arms, isAnalysis } = this.layoutOf(this.typed);
    const planned =
      arms.length > 1 ? [step?.next_treated, step?.next_controls] : [step?.next_stage];
    const entries = arms.flatMap((parts, arm) =>
      parts.map(([key]) => (key === "n" && !isAnalysis ? String(planned[arm] ?? "") : "")),
    );
    this.fields.forEach((field, i) => (field.value = entries[i] ?? ""));
  }

  /** Marks the fields that hold no number, and goes to the first. */
  check(): boolean {
    const faulty = this.fields.filter(({ value }) => !isNumber(value));
    for (const field of this.fields) field.showError(faulty.includes(field) ? numberWanted : "");
    faulty[0]?.control.focus();
    return faulty.length === 0;
  }

  focus(): void {
    (this.fields.find(({ value }) => !value) ?? this.fields[0])?.control.focus();
  }

  /** As the workflow reads it. */
  result(typed: TypedResult): string {
    return resultText(this.layoutOf(typed), typed.entries);
  }

  describe(typed: TypedResult): string {
    const parts = this.layoutOf(typed).arms.flat();
    return parts.map(([, label], i) => `${label}: ${typed.entries[i] ?? ""}`).join("; ");
  }

  private layoutOf({ layout }: TypedResult): Layout {
    return this.layouts[layout] ?? { title: "", arms: [] };
  }
}
