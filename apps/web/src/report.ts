// Shows the workflow's HTML. It has escaped every text in it, and the page's content security
// policy would let no script in it run.

import { button, element } from "./dom";
import { glossaryOf } from "./uses";

/** A report's body, without its title and footer. `study` is the text that it is of. */
export function reportBody(html: string, study = ""): DocumentFragment {
  const { body } = new DOMParser().parseFromString(html, "text/html");
  for (const part of body.querySelectorAll("h1, footer")) part.remove();
  const glossary = glossaryOf(study);
  if (glossary)
    body.querySelector(".advice")?.append(element("p", { className: "note" }, glossary));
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
