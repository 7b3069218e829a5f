// The tests that were left with data. Their data are still kept, so their plans lead back to them.

import { button, byId } from "./dom";
import type { NamedText } from "./protocol";
import { keep, recall } from "./storage";

export interface OpenPlan extends NamedText {
  /** Its problem and policy in words, since many plans have the same name. */
  about: string;
  /** The study and the policy, as JSON, if it was designed on this page. */
  choice?: string;
}

export class EarlierTests {
  private plans = (recall("earlier plans") as OpenPlan[] | undefined) ?? [];

  constructor(private readonly goBackTo: (plan: OpenPlan) => void) {}

  /** `left` is a plan with data that was open until now. */
  show(current: OpenPlan | undefined, left: OpenPlan | undefined): void {
    const all = left ? [left, ...this.plans] : this.plans;
    this.plans = all.filter(({ text }) => text !== current?.text);
    keep("earlier plans", this.plans, "the earlier tests' plans");
    byId("earlier", HTMLElement).hidden = this.plans.length === 0;
    byId("earlier-tests", HTMLElement).replaceChildren(
      ...this.plans.map((plan) =>
        button(`${plan.name}: ${plan.about}`, () => {
          this.goBackTo(plan);
        }),
      ),
    );
  }
}
