// Step 3: which plan is being run. A plan is frozen: once it has data, it no longer follows the study.

import type { Compare } from "./compare";
import { byId, onClick, say } from "./dom";
import { EarlierTests, type OpenPlan } from "./earlier_tests";
import { Channel, Failure } from "./engine";
import { download, onFileChosen, readFile } from "./files";
import type { Input, PlanFile } from "./protocol";
import { reportBody } from "./report";
import { RunningTest } from "./running_test";
import { keep, recall } from "./storage";

/** Whether a plan came from step 2, and not from a file. */
function isDesigned(plan: OpenPlan | undefined): boolean {
  return plan?.choice !== undefined;
}

export class Run {
  private readonly channel = new Channel();
  private readonly errors = byId("plan-error", HTMLElement);
  private readonly test = new RunningTest();
  private readonly earlier = new EarlierTests(
    (plan) => void this.change(() => this.reopen(plan)).then(() => this.enter()),
  );
  private plan: OpenPlan | undefined;
  /** The last change of plan. Each waits for the one before, so the last that was asked for wins. */
  private changing: Promise<void>;

  constructor(private readonly compare: Compare) {
    const kept = recall("plan") as OpenPlan | undefined;
    this.changing = kept ? this.attempt(() => this.reopen(kept)) : Promise.resolve();
    onFileChosen("open-plan", (file) => this.openPlan(file));
    onClick("use-design", () => this.useDesign());
    onClick("save-open-plan", () => {
      if (this.plan) download(this.plan.name, this.plan.text);
    });
  }

  /** The user has come to this step. */
  async enter(): Promise<void> {
    await this.changing;
    const before = this.plan;
    if (before && !isDesigned(before)) return;
    const choice = await this.compare.choice();
    await this.changing;
    if (this.plan !== before) return;
    const isCurrent = isDesigned(before) && before?.choice === JSON.stringify(choice);
    if (!isCurrent && !this.test.hasData) await this.useDesign();
    else this.showOrigin(isCurrent);
  }

  async useDesign(): Promise<void> {
    const choice = await this.compare.choice();
    await this.change(async () => {
      if (!choice) {
        throw new Failure(
          "input",
          "There is no plan, since step 2 has no answer; it says why. You can also open a plan's file.",
        );
      }
      const { name, text } = await this.compare.designPlan(this.channel);
      await this.read({ name, content: text }, JSON.stringify(choice));
    });
  }

  openPlan(file: File): Promise<void> {
    this.channel.stop();
    return this.change(async () => this.read(await readFile(file)));
  }

  async openData(file: File): Promise<void> {
    await this.enter();
    await this.test.openFile(file);
  }

  private change(act: () => Promise<void>): Promise<void> {
    return (this.changing = this.changing.then(() => this.attempt(act)));
  }

  /** If it fails, no plan is shown: the last one could be taken for the one that was wanted. */
  private async attempt(act: () => Promise<void>): Promise<void> {
    say(this.errors);
    const parts = byId("with-plan", HTMLElement);
    parts.inert = true;
    const underWay = this.test.hasData ? this.plan : undefined;
    try {
      await act();
    } catch (error) {
      this.plan = undefined;
      this.test.close();
      say(this.errors, Failure.from(error).message);
      this.showOrigin(false);
    }
    parts.inert = false;
    parts.hidden = byId("save-open-plan", HTMLElement).hidden = !this.plan;
    this.earlier.show(this.plan, underWay);
  }

  private reopen({ name, text, choice }: OpenPlan): Promise<void> {
    return this.read({ name, content: text }, choice);
  }

  private async read(input: Input, choice?: string): Promise<void> {
    const { json, summary_html } = await this.channel.ask({
      command: "read_plan",
      input,
      forms: ["json", "summary_html"],
    });
    const contents = JSON.parse(json) as PlanFile;
    const summary = reportBody(summary_html);
    const problem = summary.querySelector(".subtitle")?.textContent ?? "";
    const about = `policy “${contents.policy.label}” for ${problem}`;
    this.plan = { name: input.name, text: json, about, choice };
    keep("plan", this.plan, "the plan");
    byId("plan-summary", HTMLElement).replaceChildren(summary);
    this.showOrigin(true);
    void this.test.open(this.plan, contents);
  }

  private showOrigin(isCurrent: boolean): void {
    const origin = !isDesigned(this.plan)
      ? "from your file"
      : isCurrent
        ? "from step 2. Download it, to go on another day"
        : "from step 2 as it was before. A test under way keeps its plan";
    byId("plan-name", HTMLElement).textContent = this.plan
      ? `The plan is ${this.plan.name}, ${origin}.`
      : "No plan is open.";
    byId("plan-about", HTMLElement).textContent = this.plan ? `It is the ${this.plan.about}.` : "";
    byId("use-design", HTMLElement).hidden = isDesigned(this.plan) && isCurrent;
  }
}
