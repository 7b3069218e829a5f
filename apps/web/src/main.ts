// Joins the three steps.

import { Compare } from "./compare";
import { Describe } from "./describe";
import { byId, onClick, say } from "./dom";
import { onFilesDropped } from "./files";
import { isLink } from "./link";
import { Run } from "./run";
import { keep, recall } from "./storage";

const steps = ["describe", "compare", "run"] as const;
type StepName = (typeof steps)[number];

const describe = new Describe((isTyping) => {
  compare.studyChanged(isTyping);
});
const compare = new Compare(describe);
const run = new Run(compare);

function showStep(shown: StepName): void {
  for (const step of steps) {
    byId(step, HTMLElement).hidden = step !== shown;
    byId(`to-${step}`, HTMLElement).setAttribute("aria-current", step === shown ? "step" : "false");
  }
  keep("step", shown, "your input");
}

/** For a button that the change of step hides, and that so cannot keep the focus. */
function goOnTo(step: StepName): void {
  showStep(step);
  scrollTo(0, 0);
  byId(`to-${step}`, HTMLElement).focus();
}

/** The link then leaves the address, so that a reload keeps the user's changes. */
function followLink(): boolean {
  if (!isLink(location.hash)) return false;
  showStep("describe");
  describe.openLink(location.hash);
  history.replaceState(null, "", location.href.replace(/#.*/, ""));
  return true;
}

/** A plan comes before the data that are dropped with it. */
async function openDropped(files: File[]): Promise<void> {
  const starts = await Promise.all(
    files.map((file) =>
      file
        .slice(0, 1 << 20)
        .text()
        .catch(() => ""),
    ),
  );
  const plan = files.find((_, i) => starts[i]?.includes('"multistage-plan"'));
  const study = files.find((file) => file !== plan && /\.(ya?ml|json)$/i.test(file.name));
  const data = files.filter((file) => file !== plan && file !== study);
  showStep(plan || data.length > 0 ? "run" : "describe");
  if (study) await describe.openFile(study);
  if (plan) await run.openPlan(plan);
  if (data.length > 1)
    say(
      byId("notice", HTMLElement),
      "No data were read. Drop one data file, with all the rows so far.",
    );
  else if (data[0]) await run.openData(data[0]);
}

for (const step of steps) {
  onClick(`to-${step}`, () => {
    showStep(step);
    return step === "run" && run.enter();
  });
}
onClick("on-to-compare", () => {
  goOnTo("compare");
});
onClick("on-to-run", () => {
  goOnTo("run");
  return run.useDesign();
});
onFilesDropped(openDropped);
addEventListener("hashchange", followLink);

const first = followLink() ? "describe" : ((recall("step") as StepName | undefined) ?? "describe");
compare.studyChanged(false);
showStep(first);
if (first === "run") void run.enter();
