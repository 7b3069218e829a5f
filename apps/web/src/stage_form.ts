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
  private suggested: string[] = [];

  constructor(plan: PlanFile) {
    this.layouts = layoutsOf(plan);
    this.choice.replaceChildren(...this.layouts.map(({ title }) => new Option(title)));
    byId("layout-field", HTMLElement).hidden = this.layouts.length === 1;
  }

  get typed(): TypedResult {
    return { layout: this.choice.selectedIndex, entries: this.fields.map(({ value }) => value) };
  }

  show(typed: TypedResult): void {
    this.choice.selectedIndex = typed.layout;
    const arms = this.layoutOf(typed).arms.map((parts) =>
      parts.map(([key, label]) => new Field({ label, isText: mayBeNegative.includes(key) })),
    );
    this.fields = arms.flat();
    this.suggested = [];
    this.fields.forEach((field, i) => (field.value = typed.entries[i] ?? ""));
    byId("stage-fields", HTMLElement).replaceChildren(
      ...arms.map((fields) =>
        element("div", { className: "arm" }, ...fields.map(({ root }) => root)),
      ),
    );
  }

  /** Says which data are asked for: a running total given as a stage's own would go unnoticed. */
  setStage(number: number, isCumulative: boolean): void {
    const isTotal = isCumulative || this.layoutOf(this.typed).isAnalysis;
    byId("stage-title", HTMLElement).textContent = `Result of stage ${String(number)}`;
    const hint = isTotal ? "Of all stages so far." : "Of this stage alone.";
    for (const field of this.fields) field.showHint(number > 1 ? hint : "");
  }

  /** Fills in the sizes that the plan asks for, where the user has given no others. */
  suggest(step: Step, previous: TypedResult | undefined, isCumulative: boolean): void {
    const { typed } = this;
    const { arms, isAnalysis } = this.layoutOf(typed);
    const planned = arms.length > 1 ? [step.next_treated, step.next_controls] : [step.next_stage];
    const more = arms.flatMap((parts, arm) =>
      parts.map(([key]) => (key === "n" ? planned[arm] : undefined)),
    );
    const soFar = (i: number): number => {
      if (!previous || !(isCumulative || isAnalysis)) return 0;
      return previous.layout === typed.layout ? Number(previous.entries[i]) : NaN;
    };
    const sizes = more.map((size, i) => (size ?? NaN) + soFar(i));
    const entries = sizes.map((size) => (isNaN(size) ? "" : String(size)));
    this.fields.forEach((field, i) => {
      if (!field.value || field.value === this.suggested[i]) field.value = entries[i] ?? "";
    });
    this.suggested = entries;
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
