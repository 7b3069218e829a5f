// The uses from which a study starts: an example, and a form in the words of its users. The form is
// only a view of the study's YAML, whose first line says which use it is of.

import abTest from "../uses/ab-test.yaml";
import grades from "../uses/grades.yaml";
import lifeTest from "../uses/life-test.yaml";
import lot from "../uses/lot.yaml";
import means from "../uses/means.yaml";
import phaseTwo from "../uses/phase-two.yaml";
import type { Wording } from "./field";
import { StudyText } from "./study_text";

export interface Question extends Wording {
  /** Of its value in the study, such as "hypotheses[1].p". */
  key: string;
  /** Keys that change with it, as long as they have the same value. */
  also?: string[];
  /** Of a control's value: the null hypothesis's key, which has the same value but for a margin. */
  nullKey?: string;
  /** A share, shown in per cent; or a power, which the study has as the chance of a miss. */
  scale?: "percent" | "power";
  /** A percentage under 1 is more likely to be a share typed by mistake, as 0.05 for 5%. */
  isRarelyUnderOne?: boolean;
  /** The key of a value that this one is expected to be above. */
  above?: string;
  /** Left empty, its key is taken out. */
  isOptional?: boolean;
}

export interface Use {
  title: string;
  about: string;
  /** Of its files. */
  stem: string;
  example: string;
  questions: Question[];
  /** What the reports' words mean for these users, while the hypotheses keep their names. */
  glossary: string;
  /** The labels of a stage's size and result, and the names of the treated arm and the control. */
  results: { size: string; outcome: string; arms?: [string, string] };
}

function percent(key: string, label: string, hint: string, more?: Partial<Question>): Question {
  return { key, label, hint, scale: "percent", unit: "%", isRarelyUnderOne: true, ...more };
}

function power(hint: string): Question {
  return percent("hypotheses[1].error", "Power", hint, { scale: "power" });
}

function limit(option: string, label: string, hint = "Leave it empty for no limit."): Question {
  return { key: `policies[0].${option}`, label, hint, isOptional: true };
}

function grade(index: number, which: string): Question[] {
  const key = `hypotheses[${String(index)}]`;
  return [
    { key: `${key}.name`, label: `Name of the ${which} class`, isText: true },
    percent(`${key}.p`, `Pass rate of the ${which} class`, "", {
      above: `hypotheses[${String(index - 1)}].p`,
    }),
  ];
}

const mostLooks = limit("max_stages", "Most looks", "The last one included.");

export const uses: Use[] = [
  {
    title: "Accept a lot",
    about: "Inspect samples, and accept or return the lot.",
    stem: "lot",
    example: lot,
    questions: [
      percent(
        "hypotheses[0].p",
        "Defect rate of a good lot",
        "The acceptable quality level, AQL.",
        { isRarelyUnderOne: false },
      ),
      percent("hypotheses[0].error", "Producer's risk", "The chance of returning a good lot."),
      percent("hypotheses[1].p", "Defect rate of a bad lot", "The limiting quality, or LTPD.", {
        isRarelyUnderOne: false,
        above: "hypotheses[0].p",
      }),
      percent("hypotheses[1].error", "Consumer's risk", "The chance of accepting a bad lot."),
      limit("max_stages", "Most samples from a lot", "2 is double sampling."),
      limit("multiple_of", "Sample sizes in multiples of", "Leave it empty for any size."),
      { key: "costs.observation", label: "Cost of inspecting an item", hint: "In any unit." },
      { key: "costs.stage", label: "Cost of drawing a sample", hint: "In the same unit." },
    ],
    glossary:
      "An observation is an item, and a 1 is a defective one. “Accept good” keeps the lot, and “accept bad” returns it.",
    results: { size: "Items inspected", outcome: "Defective items" },
  },
  {
    title: "Phase II trial",
    about: "One arm. Stop early if the drug is inactive.",
    stem: "phase-two",
    example: phaseTwo,
    questions: [
      percent("hypotheses[0].p", "Response rate not worth pursuing", "Often called p0.", {
        also: ["policies[0].minimize_at[0].p"],
      }),
      percent("hypotheses[1].p", "Response rate worth pursuing", "Often called p1.", {
        above: "hypotheses[0].p",
      }),
      percent("hypotheses[0].error", "Type I error", "The chance of pursuing an inactive drug."),
      power("The chance of pursuing a promising one."),
      limit("max_stages", "Most stages", "2 gives one interim look."),
      limit("max_total", "Most patients"),
    ],
    glossary:
      "An observation is a patient, and a 1 is a response. “Accept inactive” drops the drug, and “accept promising” takes it further.",
    results: { size: "Patients", outcome: "Responses" },
  },
  {
    title: "A/B test",
    about: "Find whether B converts more than A.",
    stem: "ab-test",
    example: abTest,
    questions: [
      percent("control.p", "Conversion rate of A", "Your best guess.", {
        isRarelyUnderOne: false,
        also: ["hypotheses[0].p"],
        nullKey: "hypotheses[0].p",
      }),
      percent("hypotheses[1].p", "Conversion rate of B worth finding", "The rate, not the lift.", {
        isRarelyUnderOne: false,
        above: "control.p",
      }),
      percent(
        "hypotheses[0].error",
        "False positive rate",
        "The chance that B wins though it is no better. One-sided.",
      ),
      power("The chance that B wins if it has that rate."),
      mostLooks,
      limit("multiple_of", "Visitors in multiples of", "A and B together."),
    ],
    glossary:
      "An observation is a visitor, and a 1 is a conversion. The treated see B, and the controls see A. “Accept lift” means that B wins, and “accept no lift” keeps A.",
    results: { size: "Visitors", outcome: "Conversions", arms: ["B", "A"] },
  },
  {
    title: "Compare means",
    about: "A treatment against a control, by t tests.",
    stem: "means",
    example: means,
    questions: [
      {
        key: "control.mean",
        label: "Mean of the controls",
        also: ["hypotheses[0].mean"],
        nullKey: "hypotheses[0].mean",
        hint: "Your best guess.",
        isText: true,
      },
      {
        key: "hypotheses[1].mean",
        label: "Treated mean worth finding",
        hint: "Higher or lower.",
        isText: true,
      },
      { key: "model.sd", label: "Standard deviation", hint: "A guess. The test estimates it." },
      {
        key: "sides",
        label: "Sides",
        choices: [
          ["1", "One-sided"],
          ["2", "Two-sided"],
        ],
      },
      percent("hypotheses[0].error", "Type I error", "The significance level."),
      power("The chance of finding that effect."),
      mostLooks,
      limit("max_total", "Most subjects", "Both arms together. Empty for no limit."),
    ],
    glossary:
      "An observation is a subject. “Accept effect” is a significant result, and “accept no effect” means that none was shown.",
    results: { size: "Subjects", outcome: "Mean" },
  },
  {
    title: "Life test",
    about: "Show that a product lasts long enough.",
    stem: "life-test",
    example: lifeTest,
    questions: [
      {
        key: "hypotheses[0].mtbf",
        label: "MTBF of a good product",
        above: "hypotheses[1].mtbf",
        hint: "The mean time between failures, in any unit.",
      },
      percent("hypotheses[0].error", "Producer's risk", "The chance of rejecting a good product."),
      { key: "hypotheses[1].mtbf", label: "MTBF of a poor product", hint: "In the same unit." },
      percent("hypotheses[1].error", "Consumer's risk", "The chance of accepting a poor product."),
      {
        key: "costs.observation",
        label: "Cost of waiting for a failure",
        hint: "The plan's observations are failures.",
      },
      { key: "costs.stage", label: "Cost of a look", hint: "In the same unit." },
      mostLooks,
    ],
    glossary:
      "An observation is a failure: run the units until a stage’s number have failed. “Accept good” passes the product, and “accept poor” fails it.",
    results: { size: "Failures", outcome: "Time on test, of all units" },
  },
  {
    title: "Grade into classes",
    about: "Put a batch in one of three classes.",
    stem: "grades",
    example: grades,
    questions: [
      ...grade(0, "low"),
      ...grade(1, "middle"),
      ...grade(2, "high"),
      { key: "costs.observation", label: "Cost of testing an item", hint: "In any unit." },
      { key: "costs.stage", label: "Cost of a round of tests", hint: "In the same unit." },
      {
        key: "hypotheses[0].penalty",
        also: ["hypotheses[1].penalty", "hypotheses[2].penalty"],
        label: "Cost of a wrong grade",
        hint: "In the same unit.",
      },
      limit("multiple_of", "Items in multiples of", "Leave it empty for any number."),
    ],
    glossary:
      "An observation is an item, and a 1 is one that passes. To “accept” a class is to put the batch in it.",
    results: { size: "Items tested", outcome: "Items that passed" },
  },
];

/** The use that a study names, unless it has since become another kind of problem. */
export function useOf(study: StudyText): Use | undefined {
  const use = uses.find(({ title }) => study.text.split("\n", 1)[0]?.trim() === `# ${title}`);
  if (!use || !study.isWellFormed) return use;
  const kind = (text: StudyText): string =>
    [text.get("model") ?? text.get("model.family"), text.has("control")].join();
  return kind(study) === kind(new StudyText(use.example)) ? use : undefined;
}

/** Whether a study's decisions are still those that its use's glossary speaks of. */
export function fitsGlossary(use: Use, study: StudyText): boolean {
  const example = new StudyText(use.example);
  const holds = (key: string): boolean =>
    study.get(key) === example.get(key) || use.questions.some((question) => question.key === key);
  return ["goal", "sides", ...[0, 1, 2].map((i) => `hypotheses[${String(i)}].name`)].every(holds);
}
