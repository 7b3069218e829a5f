// The part of step 3 that takes data for an open plan, and shows what to do next.

import { DataOptions, type Way } from "./data_options";
import { afterPause, button, byId, element, onClick, say } from "./dom";
import { Channel, Failure } from "./engine";
import { download, onFileChosen, readFile } from "./files";
import type { NamedText, PlanFile, Step } from "./protocol";
import { reportBody } from "./report";
import { StageForm, type TypedResult } from "./stage_form";
import { TestData } from "./test_data";

const ways: Way[] = ["type", "paste", "file"];

interface OpenTest {
  plan: NamedText;
  contents: PlanFile;
  data: TestData;
  form: StageForm;
}

export class RunningTest {
  private readonly channel = new Channel();
  private readonly answer = byId("answer", HTMLElement);
  private readonly errors = byId("data-error", HTMLElement);
  private readonly notice = byId("data-notice", HTMLElement);
  private readonly pasted = byId("pasted", HTMLTextAreaElement);
  private readonly updateSoon = afterPause(() => void this.update());
  private readonly options = new DataOptions(byId("options", HTMLDetailsElement), () => {
    if (this.test) this.test.data.options = this.options.entries;
    say(this.notice);
    this.dataChanged();
  });
  private test: OpenTest | undefined;
  private report: string | undefined;

  constructor() {
    for (const way of ways) {
      byId(`way-${way}`, HTMLInputElement).addEventListener("change", () => {
        this.test?.data.change({ way });
        void this.show();
      });
    }
    const stage = byId("stage", HTMLFormElement);
    byId("stage-fields", HTMLElement).addEventListener("input", () =>
      this.test?.data.change({ draft: this.test.form.typed }),
    );
    byId("layout", HTMLSelectElement).addEventListener("change", () => {
      this.test?.data.change({ draft: { ...this.test.form.typed, entries: [] } });
      void this.show();
    });
    stage.addEventListener("submit", (event) => {
      event.preventDefault();
      void this.record();
    });
    onClick("undo-stage", () => this.undo());
    this.pasted.addEventListener("input", () => {
      if (!this.test) return;
      this.test.data.pasted = this.pasted.value;
      this.forgetRows(this.test.data);
      this.dataChanged();
    });
    onFileChosen("open-data", (file) => this.openFile(file));
    onClick("remove-data", () => {
      if (this.test) this.test.data.file = undefined;
      return this.show();
    });
    onClick("save-answer", () => {
      if (this.report) download("test-report.html", this.report);
    });
  }

  get hasData(): boolean {
    return this.test?.data.isEmpty === false;
  }

  open(plan: NamedText, contents: PlanFile): Promise<void> {
    const form = new StageForm(contents);
    const data = new TestData(contents.checksum);
    this.test = { plan, contents, data, form };
    this.pasted.value = data.pasted;
    say(this.notice);
    return this.show();
  }

  close(): void {
    this.channel.stop();
    this.test = undefined;
  }

  async openFile(file: File): Promise<void> {
    const data = this.test?.data;
    if (!data) return;
    data.change({ way: "file" });
    this.forgetRows(data);
    try {
      data.file = await readFile(file);
      await this.show();
    } catch (error) {
      data.file = undefined;
      await this.show();
      this.showFailure(Failure.from(error));
    }
  }

  /** In other data, the row of that number is another one. */
  private forgetRows(data: TestData): void {
    const { skip, keep, ...others } = data.options;
    if (!skip && !keep) return;
    data.options = others;
    this.options.show(others, data.entered.way);
    say(
      this.notice,
      `The data have changed, so rows ${[skip, keep].filter(Boolean).join(",")} are no longer skipped or kept by their numbers.`,
    );
  }

  private show(): Promise<void> {
    if (!this.test) return Promise.resolve();
    const { data, form } = this.test;
    const { way: chosen, stages, draft } = data.entered;
    for (const way of ways) {
      byId(`way-${way}`, HTMLInputElement).checked = way === chosen;
      byId(`by-${way}`, HTMLElement).hidden = way !== chosen;
    }
    byId("data-name", HTMLElement).textContent = data.file?.name ?? "";
    byId("remove-data", HTMLElement).hidden = !data.entered.given.file;
    this.options.show(data.options, chosen);
    form.show(draft ?? { layout: stages.at(-1)?.layout ?? 0, entries: [] });
    this.showStages(this.test);
    return this.update();
  }

  private showStages({ contents, data, form }: OpenTest, step?: Step): void {
    const { stages } = data.entered;
    const lines = stages.map((typed) => element("li", {}, form.describe(typed)));
    byId("recorded", HTMLElement).replaceChildren(...lines);
    const undo = byId("undo-stage", HTMLElement);
    undo.hidden = stages.length === 0;
    // The rest of an unfinished stage, typed as a further result, would be taken for a new stage.
    const isUnfinished = Boolean(step?.unfinished);
    undo.textContent = isUnfinished ? "Update the unfinished stage" : "Undo the last stage";
    form.setStage(stages.length + 1, data.isCumulative);
    // A stop for futility that does not bind may be passed.
    byId("stage", HTMLElement).hidden =
      isUnfinished || (step?.action === "stop" && contents.policy.binding !== false);
  }

  private dataChanged(): void {
    this.markOutdated();
    this.updateSoon();
  }

  private markOutdated(): void {
    this.channel.stop();
    this.answer.ariaBusy = "true";
    this.report = undefined;
    byId("save-answer", HTMLButtonElement).disabled = true;
  }

  /** Rejects with a Failure. */
  private ask(
    { plan, data, form }: OpenTest,
    stages: TypedResult[],
  ): Promise<Record<"json" | "html", string>> {
    const { input, unkept } = data;
    if (unkept) {
      const words = `The browser had no room to keep ${unkept}. Give it again.`;
      return Promise.reject(new Failure("input", words));
    }
    const options = this.options.argumentsFor(input ? data.entered.way : "type");
    if (data.entered.way === "type") options.results = stages.map((typed) => form.result(typed));
    return this.channel.ask({ command: "next", plan, input, options, forms: ["json", "html"] });
  }

  private async update(): Promise<void> {
    const { test } = this;
    if (!test) return;
    this.markOutdated();
    byId("options-given", HTMLElement).textContent = this.options.describe(test.data.entered.way);
    try {
      this.showAnswer(test, await this.ask(test, test.data.entered.stages));
    } catch (error) {
      this.showFailure(Failure.from(error));
    }
  }

  private showAnswer(test: OpenTest, { json, html }: Record<"json" | "html", string>): void {
    const step = JSON.parse(json) as Step;
    say(this.errors);
    this.answer.replaceChildren(reportBody(html, test.contents.study.text));
    for (const warning of this.answer.querySelectorAll(".warning")) {
      warning.append(...this.options.remedies(warning.textContent));
    }
    this.answer.ariaBusy = "false";
    byId("announcement", HTMLElement).textContent =
      this.answer.querySelector(".advice")?.textContent ?? "";
    this.report = html;
    byId("save-answer", HTMLButtonElement).disabled = false;
    if (test.data.entered.way !== "type") return;
    this.showStages(test, step);
    test.form.suggest(step, test.data.entered.stages.at(-1), test.data.isCumulative);
    if (test.data.entered.draft) test.data.change({ draft: test.form.typed });
  }

  /** An answer for other data than those shown would mislead, so it goes. */
  private showFailure(failure: Failure): void {
    if (failure.kind === "outdated") return;
    this.markOutdated();
    this.answer.replaceChildren();
    byId("announcement", HTMLElement).textContent = "";
    this.answer.ariaBusy = "false";
    const again = button("Try again", () => void this.update());
    const actions = failure.kind === "cancelled" ? [again] : this.options.remedies(failure.message);
    say(this.errors, failure.message, ...actions);
  }

  /** A result that the workflow refuses is not recorded, and stays in its fields. */
  private async record(): Promise<void> {
    const { test } = this;
    say(this.errors);
    if (!test?.form.check()) return;
    const stages = [...test.data.entered.stages, test.form.typed];
    try {
      const forms = await this.ask(test, stages);
      test.data.change({ stages, draft: undefined });
      test.form.show({ ...test.form.typed, entries: [] });
      this.showAnswer(test, forms);
      if (byId("stage", HTMLElement).hidden) this.answer.focus();
      else test.form.focus();
    } catch (error) {
      const { kind, message } = Failure.from(error);
      if (kind === "outdated") return;
      const why = message.replace(/^“Type results”: /, "");
      say(
        this.errors,
        `Stage ${String(stages.length)} is not recorded: ${why}`,
        ...this.options.remedies(why),
      );
    }
  }

  private async undo(): Promise<void> {
    const { test } = this;
    if (!test) return;
    const { stages } = test.data.entered;
    test.data.change({ stages: stages.slice(0, -1), draft: stages.at(-1) });
    await this.show();
    test.form.focus();
  }
}
