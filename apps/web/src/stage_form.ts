// The fields in which one stage's result is typed. They follow from the plan's kind of data.

import { element } from "./dom";
import { Field, isNumber, numberWanted } from "./field";
import { StudyText } from "./study_text";
import { useOf } from "./uses";

/** What the page needs of a plan file. */
export interface PlanFile {
  checksum: string;
  study: { text: string };
  policy: { label: string; binding?: boolean };
  problem: {
    model: string;
    control?: object;
    unknown?: string[];
    hypotheses: { parameters: { probabilities?: number[] } }[];
  };
}

/** What the page needs of the JSON of `next`. */
export interface Step {
  action: "continue" | "stop";
  next_stage: number | null;
  next_treated?: number | null;
  next_controls?: number | null;
  observations: number;
}

/** A key of a stage's result, as the program's --result takes it, and its label. */
type Part = [key: string, label: string];

const countedOutcomes: Record<string, string> = {
  bernoulli: "Number of 1s",
  binomial: "Sum of the successes",
  geometric: "Sum of the failures",
  "negative-binomial": "Sum of the failures",
  poisson: "Events",
  exponential: "Total time on test",
};
const sizes: Record<string, string> = { poisson: "Exposure", exponential: "Failures" };

function partsOf({ problem, study }: PlanFile): Part[] {
  const { model, hypotheses, unknown = [] } = problem;
  if (model === "time-to-event") {
    return [
      ["events", "Events so far"],
      ["hazard_ratio", "Hazard ratio so far"],
      ["se", "Standard error of its log"],
    ];
  }
  const classes = hypotheses[0]?.parameters.probabilities;
  if (classes) return classes.map((_, i) => ["counts", `Number in class ${String(i)}`]);
  const words = useOf(new StudyText(study.text))?.results;
  const counted = countedOutcomes[model];
  return [
    ["n", words?.size ?? sizes[model] ?? "Observations"],
    counted ? ["sum", words?.outcome ?? counted] : ["mean", "Mean"],
    ...unknown.map((): Part => ["sd", "Standard deviation"]),
  ];
}

export class StageForm {
  private readonly parts: Part[];
  /** The treated arm first; one with no name if there is no control. */
  private readonly arms: string[];
  private readonly fields: Field[];

  constructor(plan: PlanFile, box: HTMLElement) {
    const parts = (this.parts = partsOf(plan));
    const named = useOf(new StudyText(plan.study.text))?.results.arms;
    this.arms = plan.problem.control ? (named ?? ["treated", "control"]) : [""];
    this.fields = this.labels.map(
      (label, i) => new Field({ label, isText: parts[i % parts.length]?.[0] === "mean" }),
    );
    box.replaceChildren(
      ...this.byArm(this.fields).map((fields) =>
        element("div", { className: "arm" }, ...fields.map(({ root }) => root)),
      ),
    );
  }

  get entries(): string[] {
    return this.fields.map(({ value }) => value);
  }

  set entries(values: string[]) {
    this.fields.forEach((field, i) => {
      field.value = values[i] ?? "";
      field.showError();
    });
  }

  /** Marks the fields that hold no number, and goes to the first. */
  check(): boolean {
    const faulty = this.fields.filter(({ value }) => !isNumber(value));
    for (const field of this.fields) field.showError(faulty.includes(field) ? numberWanted : "");
    faulty[0]?.control.focus();
    return faulty.length === 0;
  }

  /** Fills in the sizes that the plan asks for, which the user may change. */
  suggest(step: Step | undefined): void {
    const planned =
      this.arms.length > 1 ? [step?.next_treated, step?.next_controls] : [step?.next_stage];
    this.entries = this.arms.flatMap((_, arm) =>
      this.parts.map(([key]) => (key === "n" ? String(planned[arm] ?? "") : "")),
    );
  }

  focus(): void {
    (this.fields.find(({ value }) => !value) ?? this.fields[0])?.control.focus();
  }

  /** As "n=14,sum=9/n=14,sum=3" or "counts=3:10:4". */
  result(entries: string[]): string {
    const ofArm = (values: string[]): string =>
      this.parts[0]?.[0] === "counts"
        ? `counts=${values.join(":")}`
        : this.parts.map(([key], i) => `${key}=${values[i] ?? ""}`).join(",");
    return this.byArm(entries).map(ofArm).join("/");
  }

  describe(entries: string[]): string {
    return this.labels.map((label, i) => `${label}: ${entries[i] ?? ""}`).join("; ");
  }

  private get labels(): string[] {
    return this.arms.flatMap((arm) =>
      this.parts.map(([, label]) => (arm ? `${label} (${arm})` : label)),
    );
  }

  private byArm<Item>(items: Item[]): Item[][] {
    const count = this.parts.length;
    return this.arms.map((_, arm) => items.slice(arm * count, (arm + 1) * count));
  }
}
