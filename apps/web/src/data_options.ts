// The options of `next`, as fields.

import { button, element } from "./dom";
import { Field, type Wording } from "./field";
import type { Options } from "./protocol";

/** How the data are given. */
export type Way = "type" | "paste" | "file";

interface DataOption extends Wording {
  /** By default, it applies to pasted data and to files. */
  ways?: Way[];
}

function either(first: string, second: string): [string, string][] {
  return [
    ["", "not said"],
    [first, first],
    [second, second],
  ];
}

const always: Way[] = ["type", "paste", "file"];

const groups: Record<string, Record<string, DataOption>> = {
  "Columns, by heading or by number": {
    value: { label: "Value column", hint: "Or several, as A,B,C." },
    stage: { label: "Stage column", hint: "Or none; or plan, to gather rows into stages." },
    size: { label: "Size column" },
    sum: { label: "Sum column" },
    mean: { label: "Mean column" },
    sd: { label: "SD column" },
    failures: { label: "Column that counts 0s" },
    counts: { label: "Columns of counts", hint: "Of 0s, 1s, 2s and so on." },
    event: { label: "Event column", hint: "1 for a failure, 0 for a censored time." },
    arm: { label: "Arm column" },
  },
  "Your words and codes, with commas between them": {
    as_one: { label: "Counts as 1", hint: "A defect, a response or a conversion." },
    as_zero: { label: "Counts as 0" },
    control: { label: "Control arm" },
    missing: { label: "Missing values", hint: 'For an empty cell, give "".' },
  },
  Rows: {
    where: { label: "Only rows where", hint: "As site=A, or site!=B; lot=7." },
    pool: { label: "Pool the groups of" },
    skip: { label: "Skip rows", hint: "As 5,12." },
    keep: { label: "Keep rows" },
    header: { label: "Heading row", hint: "Its number, or none." },
    hash_rows: { label: "Rows that start with #", choices: either("comments", "data") },
    decimal: { label: "Decimal mark", choices: either("point", "comma") },
    sheet: { label: "Sheet", ways: ["file"] },
    encoding: { label: "Encoding", ways: ["file"] },
  },
  "Stages and inference": {
    cumulative: {
      label: "Totals so far",
      hint: "Whether sizes and sums include the earlier stages.",
      choices: either("yes", "no"),
      ways: always,
    },
    last_stage: {
      label: "A short last stage is",
      choices: either("finished", "unfinished"),
      ways: always,
    },
    confidence: { label: "Confidence level", hint: "As 90%. By default 95%.", ways: always },
    hold_error: {
      label: "Hold the type I error",
      hint: "Only for a plan of format 1; later ones always do.",
      choices: either("yes", "no"),
      ways: always,
    },
  },
};

const allOptions = Object.values(groups).flatMap((group) => Object.entries(group));

export const optionLabels = Object.fromEntries(
  allOptions.map(([name, { label }]) => [name, label]),
);

function argument(name: string, entry: string): Options[string] {
  if (name === "cumulative" || name === "hold_error") return entry === "yes";
  if (name === "where") return entry.split(";").map((part) => part.trim());
  return entry.replaceAll('""', "");
}

function applies({ ways = ["paste", "file"] }: DataOption, way: Way): boolean {
  return ways.includes(way);
}

export class DataOptions {
  private readonly fields = allOptions.map(([name, option]) => ({
    name,
    option,
    field: new Field({ ...option, isText: true }),
  }));

  constructor(
    private readonly panel: HTMLDetailsElement,
    private readonly onChange: () => void,
  ) {
    for (const [title, group] of Object.entries(groups)) {
      const members = this.fields
        .filter(({ name }) => name in group)
        .map(({ field }) => field.root);
      panel.append(
        element("fieldset", { className: "fields" }, element("legend", {}, title), ...members),
      );
    }
    panel.addEventListener("input", onChange);
  }

  /** What is filled in, by the options' names. */
  get entries(): Record<string, string> {
    return Object.fromEntries(
      this.fields.filter(({ field }) => field.value).map(({ name, field }) => [name, field.value]),
    );
  }

  show(entries: Record<string, string>, way: Way): void {
    for (const { name, option, field } of this.fields) {
      field.value = entries[name] ?? "";
      field.root.hidden = !applies(option, way);
    }
    for (const group of this.panel.querySelectorAll("fieldset")) {
      group.hidden = !group.querySelector(".field:not([hidden])");
    }
  }

  /** Those that apply, as arguments. */
  argumentsFor(way: Way): Options {
    const given = this.fields.filter(({ option, field }) => field.value && applies(option, way));
    return Object.fromEntries(given.map(({ name, field }) => [name, argument(name, field.value)]));
  }

  /** Those that apply, in words; so that none acts unseen while the panel is closed. */
  describe(way: Way): string {
    const given = this.fields.filter(({ option, field }) => field.value && applies(option, way));
    return given.map(({ option, field }) => `${option.label}: ${field.value}`).join("; ");
  }

  /** A button for each field that a message names: it fills in the value, or goes to the field. */
  remedies(message: string): HTMLElement[] {
    const named = new Map(
      [...message.matchAll(/“([^“”:]+)(?:: ([^“”]*))?”/g)].map((match) => [match[0], match]),
    );
    return [...named.values()].flatMap(([words, label, value]) => {
      const found = this.fields.find(({ option }) => option.label === label);
      if (!found || found.field.root.hidden) return [];
      const { name, field } = found;
      const act = (): void => {
        if (value !== undefined) {
          const between = { where: "; ", skip: ",", keep: ",", missing: ",", pool: "," }[name];
          field.value = between && field.value ? field.value + between + value : value;
          this.onChange();
          return;
        }
        this.panel.open = true;
        field.control.focus();
      };
      return [button(`${value === undefined ? "Go to" : "Set"} ${words}`, act)];
    });
  }
}
