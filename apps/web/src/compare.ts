// Step 2: the policies compared, and the files that can be had of them.

import { afterPause, button, byId, element, onClick, say } from "./dom";
import { Channel, Failure } from "./engine";
import { download } from "./files";
import type { Form, NamedText, Request } from "./protocol";
import { addContents, reportBody } from "./report";
import { keep, recall } from "./storage";

/** One case of the study's sweep. */
interface Choices {
  swept: [key: string, value: number][];
  policies: string[];
  recommended: number;
}

/** Which test of a study is meant, with its case counted from 1. */
interface Choice {
  study: string;
  case: number;
  policy: string;
}

export interface StudySource {
  readonly study: NamedText;
  /** Returns the message to show. */
  showFailure(failure?: Failure): string;
}

function stemOf(name: string): string {
  return name.replace(/\.(ya?ml|json|txt)$/i, "");
}

export class Compare {
  private readonly comparing = new Channel();
  private readonly designing = new Channel();
  private readonly report = byId("comparison", HTMLElement);
  private readonly preview = byId("preview", HTMLElement);
  private readonly cases = byId("case", HTMLSelectElement);
  private readonly policies = byId("policy", HTMLSelectElement);
  private readonly updateSoon = afterPause(() => void this.update());
  private forms: Partial<Record<Form, string>> = {};
  private choices: Choices[] = [];
  private chosen: Choice | undefined;
  private settled: Promise<void> = Promise.resolve();
  private settle: (() => void) | undefined;

  constructor(private readonly source: StudySource) {
    this.cases.addEventListener("change", () => {
      this.showPolicies();
    });
    this.policies.addEventListener("change", () => {
      keep(`policy.${source.study.name}`, this.policies.value, "the chosen policy");
      this.noteChoice();
    });
    const save = (
      id: string,
      ending: string,
      text: () => Promise<string> | string | undefined,
    ): void => {
      onClick(id, () => this.save(`${stemOf(source.study.name)}-${ending}`, text));
    };
    save(
      "save-plan",
      "plan.json",
      async () => (await this.designing.ask(this.request("json"))).json,
    );
    save(
      "save-table",
      "decisions.csv",
      async () => (await this.designing.ask(this.request("csv"))).csv,
    );
    save("save-report", "report.html", () => this.forms.html);
    save("save-csv", "comparison.csv", () => this.forms.csv);
  }

  /** Figures of the study as it was are never left to pass for those of the study as it is. */
  studyChanged(isTyping: boolean): void {
    this.comparing.stop();
    this.forms = {};
    this.chosen = undefined;
    if (!this.settle) this.settled = new Promise((resolve) => (this.settle = resolve));
    for (const part of [this.report, this.preview]) part.ariaBusy = "true";
    this.enableButtons();
    if (isTyping) this.updateSoon();
    else void this.update();
  }

  /** Waits for the comparison. Nothing if the study has no answer. */
  async choice(): Promise<Choice | undefined> {
    await this.settled;
    return this.chosen;
  }

  /** The file of the chosen policy. Rejects with a Failure. */
  async designPlan(channel: Channel): Promise<NamedText> {
    const name = `${stemOf(this.source.study.name)}-plan.json`;
    return { name, text: (await channel.ask(this.request("json"))).json };
  }

  private request<Wanted extends Form>(form: Wanted): Request<Wanted> {
    const { name, text } = this.source.study;
    const options = { case: this.chosen?.case ?? 1, policy: this.chosen?.policy ?? "" };
    return { command: "design", input: { name, content: text }, options, forms: [form] };
  }

  private async save(
    name: string,
    make: () => Promise<string> | string | undefined,
  ): Promise<void> {
    const box = byId("download-error", HTMLElement);
    say(box);
    try {
      const text = await make();
      if (text !== undefined) download(name, text);
    } catch (error) {
      say(box, Failure.from(error).message);
    }
  }

  private async update(): Promise<void> {
    const { name, text } = this.source.study;
    const forms: Form[] = ["summary_html", "csv", "choices", "html"];
    try {
      await this.comparing.ask(
        { command: "study", input: { name, content: text }, forms },
        (form, content) => {
          this.forms[form] = content;
          if (form === "summary_html") this.showSummary(content);
          if (form === "choices") this.showChoices(JSON.parse(content) as Choices[]);
          if (form === "html") this.showReport(content);
          this.enableButtons();
        },
      );
    } catch (error) {
      const failure = Failure.from(error);
      if (failure.kind === "outdated") return;
      this.showFailure(failure);
    }
    this.report.ariaBusy = "false";
  }

  private release(): void {
    this.settle?.();
    this.settle = undefined;
    this.preview.ariaBusy = "false";
  }

  private showSummary(html: string): void {
    this.source.showFailure();
    for (const id of ["compare-error", "preview-error", "download-error"])
      say(byId(id, HTMLElement));
    this.report.replaceChildren(
      reportBody(html, this.source.study.text),
      element("p", { className: "pending" }, "The plots and the decision table are on their way."),
    );
    const advice = [...this.report.querySelectorAll(".advice, .warning")];
    this.preview.replaceChildren(...advice.map((part) => part.cloneNode(true)));
    if (!this.report.querySelector(".advice")) {
      this.preview.prepend(element("p", {}, "The study has several cases. Step 2 shows them all."));
    }
  }

  private showReport(html: string): void {
    this.report.replaceChildren(reportBody(html, this.source.study.text));
    addContents(this.report);
  }

  private showFailure(failure: Failure): void {
    const message = this.source.showFailure(failure);
    const hasSummary = this.forms.summary_html !== undefined;
    if (hasSummary) this.report.querySelector(".pending")?.remove();
    else for (const part of [this.report, this.preview]) part.replaceChildren();
    for (const id of hasSummary ? ["compare-error"] : ["compare-error", "preview-error"]) {
      const again = button("Try again", () => {
        this.studyChanged(false);
      });
      const words = hasSummary ? `There are no plots and no report. ${message}` : message;
      say(byId(id, HTMLElement), words, ...(failure.kind === "cancelled" ? [again] : []));
    }
    this.release();
  }

  private showChoices(choices: Choices[]): void {
    this.choices = choices;
    const earlier = recall("choice") as Choice | undefined;
    this.cases.replaceChildren(
      ...choices.map(({ swept }) => new Option(swept.map((pair) => pair.join(" = ")).join(", "))),
    );
    this.cases.selectedIndex = earlier?.study === this.source.study.text ? earlier.case - 1 : 0;
    byId("case-field", HTMLElement).hidden = choices.length === 1;
    this.showPolicies();
    this.release();
  }

  /** The user's own choice outlasts changes to the study, as long as that has the policy. */
  private showPolicies(): void {
    const { policies = [], recommended = 0 } = this.choices[this.cases.selectedIndex] ?? {};
    this.policies.replaceChildren(
      ...policies.map(
        (label, i) => new Option(i === recommended ? `${label} (recommended)` : label, label),
      ),
    );
    const wanted = recall(`policy.${this.source.study.name}`);
    this.policies.value = policies.find((label) => label === wanted) ?? policies[recommended] ?? "";
    this.noteChoice();
  }

  private noteChoice(): void {
    const study = this.source.study.text;
    this.chosen = { study, case: this.cases.selectedIndex + 1, policy: this.policies.value };
    keep("choice", this.chosen, "the chosen case");
    byId("other-policy", HTMLElement).hidden =
      this.policies.selectedIndex === this.choices[this.cases.selectedIndex]?.recommended;
  }

  private enableButtons(): void {
    byId("downloads", HTMLFieldSetElement).disabled = this.chosen === undefined;
    byId("save-report", HTMLButtonElement).disabled = this.forms.html === undefined;
  }
}
