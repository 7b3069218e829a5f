// Shows the workflow's HTML. It has escaped every text in it, and the page's content security
// policy would let no script in it run.

import { button, element } from "./dom";
import { doubtsAbout } from "./entries";
import { StudyText } from "./study_text";
import { fitsGlossary, useOf } from "./uses";

/** Adds what the study's use has to say to the advice: its doubts above, and its glossary below. */
function annotate(advice: Element, study: StudyText): void {
  const use = useOf(study);
  if (!use) return;
  const doubts = doubtsAbout(use, study);
  advice.before(
    ...doubts.map(({ question, words }) =>
      element("p", { className: "warning" }, `${question.label}: ${words}`),
    ),
  );
  if (fitsGlossary(use, study) && !doubts.some(({ changesMeaning }) => changesMeaning)) {
    advice.append(element("p", { className: "note" }, use.glossary));
  }
}

/** A report's body, without its title and footer. `study` is the text that it is of. */
export function reportBody(html: string, study = ""): DocumentFragment {
  const { body } = new DOMParser().parseFromString(html, "text/html");
  for (const part of body.querySelectorAll("h1, footer")) part.remove();
  const advice = body.querySelector(".advice");
  if (advice) annotate(advice, new StudyText(study));
  const fragment = new DocumentFragment();
  fragment.append(...body.childNodes);
  return fragment;
}

/** Puts a way to each part of a long report under its recommendation. */
export function addContents(report: HTMLElement): void {
  const isSweep = report.querySelectorAll(".advice").length > 1;
  const parts = [...report.querySelectorAll<HTMLElement>(isSweep ? "h2" : "h3")].map((heading) =>
    button(heading.textContent, () => {
      heading.tabIndex = -1;
      heading.focus();
      heading.scrollIntoView();
    }),
  );
  report
    .querySelector(".advice")
    ?.after(element("p", { className: "contents" }, "Go to:", ...parts));
}
