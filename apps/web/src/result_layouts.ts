// The numbers in which a stage's result can be typed. They follow from the plan's kind of data.

import type { PlanFile } from "./protocol";
import { StudyText } from "./study_text";
import { useOf } from "./uses";

/** A key of a stage's result, as the program's --result takes it, and its label. */
export type Part = [key: string, label: string];

const countedOutcomes: Record<string, string> = {
  bernoulli: "Number of 1s",
  binomial: "Sum of the successes",
  geometric: "Sum of the failures",
  "negative-binomial": "Sum of the failures",
  poisson: "Events",
  exponential: "Total time on test",
};
const sizes: Record<string, string> = { poisson: "Exposure", exponential: "Failures" };

export interface Layout {
  title: string;
  /** The parts of each arm, the treated first; or of the only one. */
  arms: Part[][];
  /** It is of all the data so far, not of one stage. */
  isAnalysis?: boolean;
}

function summaries({ problem, study }: PlanFile): Layout {
  const { model, hypotheses, control, unknown = [] } = problem;
  const title = control ? "each arm's summary" : "a summary";
  const classes = hypotheses[0]?.parameters.probabilities;
  if (classes) {
    return { title, arms: [classes.map((_, i) => ["counts", `Number in class ${String(i)}`])] };
  }
  const words = useOf(new StudyText(study.text))?.results;
  const counted = countedOutcomes[model];
  const parts: Part[] = [
    ["n", words?.size ?? sizes[model] ?? "Observations"],
    counted ? ["sum", words?.outcome ?? counted] : ["mean", "Mean"],
    ...unknown.map((): Part => ["sd", "Standard deviation"]),
  ];
  if (!control) return { title, arms: [parts] };
  const names = words?.arms ?? ["treated", "control"];
  return {
    title,
    arms: names.map((arm) => parts.map(([key, label]) => [key, `${label} (${arm})`])),
  };
}

function analyses({ problem }: PlanFile): Layout[] {
  const isSurvival = problem.model === "time-to-event";
  const isRatio = isSurvival || problem.effect === "ratio";
  const size: Part = ["n", isSurvival ? "Events so far" : "Observations so far"];
  const effect = isSurvival
    ? "Hazard ratio"
    : problem.control
      ? `Estimated ${problem.effect ?? ""}`
      : "Estimate";
  const estimate: Part[] = [
    ["estimate", effect],
    ["se", isRatio ? "Standard error of its log" : "Its standard error"],
  ];
  const z: Part = ["z", `z, positive towards ${problem.hypotheses[1]?.name ?? ""}`];
  return [
    { title: "my own estimate", arms: [[size, ...estimate]], isAnalysis: true },
    { title: "my own z", arms: [[size, z]], isAnalysis: true },
  ];
}

export function layoutsOf(plan: PlanFile): Layout[] {
  const { model, control, unknown } = plan.problem;
  if (model === "time-to-event") return analyses(plan);
  return [summaries(plan), ...((control ?? unknown?.length) ? analyses(plan) : [])];
}

/** As "n=14,sum=9/n=14,sum=3" or "counts=3:10:4". */
export function resultText({ arms }: Layout, entries: string[]): string {
  const left = [...entries];
  const ofArm = (parts: Part[]): string =>
    parts[0]?.[0] === "counts"
      ? `counts=${entries.join(":")}`
      : parts.map(([key]) => `${key}=${left.shift() ?? ""}`).join(",");
  return arms.map(ofArm).join("/");
}
