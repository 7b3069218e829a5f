// Step 1: the use, its form, and the study's YAML.

import { button, byId, element, onClick, say } from "./dom";
import { Editor } from "./editor";
import { Channel, Failure } from "./engine";
import { download, onFileChosen, readFile } from "./files";
import { isLink, linkTo, studyIn } from "./link";
import type { NamedText } from "./protocol";
import { keep, recall } from "./storage";
import { StudyForm } from "./study_form";
import { StudyText } from "./study_text";
import { useOf, uses } from "./uses";

/** Each use keeps a study of its own, and so does the last file or link, so a click loses none. */
interface Drafts {
  chosen: string;
  studies: Record<string, NamedText>;
}

const opened = { stem: "opened", title: "Opened study", about: "From your file or link." };

function examples(): Drafts {
  const studies = Object.fromEntries(
    uses.map(({ stem, example }) => [stem, { name: `${stem}.yaml`, text: example }]),
  );
  return { chosen: Object.keys(studies)[0] ?? "", studies };
}

export class Describe {
  private readonly drafts = (recall("studies") as Drafts | undefined) ?? examples();
  private readonly channel = new Channel();
  private readonly notice = byId("study-notice", HTMLElement);
  private readonly radios = new Map<string, HTMLInputElement>();
  private form: StudyForm | undefined;
  private readonly editor = new Editor((text) => {
    this.store(text);
    this.showForm();
    this.onChange(true);
  });

  /** `onChange` is told whether the user is typing, and so may not have finished. */
  constructor(private readonly onChange: (isTyping: boolean) => void) {
    byId("uses", HTMLElement).append(...[...uses, opened].map((use) => this.card(use)));
    onFileChosen("open-study", (file) => this.openFile(file));
    onClick("save-study", () => {
      download(this.study.name, this.study.text);
    });
    onClick("share-study", () => this.share());
    onClick("reset-study", () => {
      const example = examples().studies[this.drafts.chosen];
      if (example) this.choose(this.drafts.chosen, example);
    });
    this.editor.area.addEventListener("paste", (event) => {
      const pasted = event.clipboardData?.getData("text").trim() ?? "";
      if (!isLink(pasted)) return;
      event.preventDefault();
      this.openLink(pasted);
    });
    this.showStudy();
  }

  get study(): NamedText {
    return this.drafts.studies[this.drafts.chosen] ?? { name: "study.yaml", text: "" };
  }

  async openFile(file: File): Promise<void> {
    try {
      const input = await readFile(file);
      const { text } = await this.channel.ask({ command: "read_text", input, forms: ["text"] });
      this.choose(opened.stem, { name: file.name, text });
    } catch (error) {
      say(this.notice, Failure.from(error).message);
    }
  }

  openLink(link: string): void {
    try {
      this.choose(opened.stem, { name: "shared.yaml", text: studyIn(link) });
    } catch (error) {
      say(this.notice, Failure.from(error).message);
    }
  }

  /** Marks the field and the line at fault, and returns the message in the form's terms. */
  showFailure(failure?: Failure): string {
    const prefix = `${this.study.name}:`;
    const isOfStudy = failure?.message.startsWith(prefix) ?? false;
    const rest = isOfStudy ? (failure?.message.slice(prefix.length) ?? "") : "";
    const [, number, message = failure?.message ?? ""] = /^(\d+):\d+: (.*)/s.exec(rest) ?? [];
    const line = number === undefined ? undefined : Number(number);
    const atField = this.form?.showFailure(
      failure?.kind === "input" ? failure : undefined,
      message,
    );
    if (!failure) this.form?.showDoubts(new StudyText(this.study.text));
    this.editor.markLine(line);
    const box = byId("yaml-error", HTMLElement);
    if (line === undefined) {
      say(box);
      return atField ?? message;
    }
    const atLine = `Line ${String(line)}: ${message}`;
    say(
      box,
      atLine,
      button(`Go to line ${String(line)}`, () => {
        this.editor.selectLine(line);
      }),
    );
    return atField ?? atLine;
  }

  private card({ stem, title, about }: typeof opened): HTMLElement {
    const radio = element("input", { type: "radio", name: "use" });
    radio.addEventListener("change", () => {
      this.choose(stem);
    });
    this.radios.set(stem, radio);
    return element("label", {}, radio, element("b", {}, title), " ", element("span", {}, about));
  }

  /** Shows the study kept under `stem`, after putting any given one in its place. */
  private choose(stem: string, study?: NamedText): void {
    const replaced = this.drafts.studies[stem];
    this.drafts.chosen = stem;
    if (study) this.drafts.studies[stem] = study;
    this.store(this.study.text);
    this.showStudy();
    this.onChange(false);
    if (!replaced || replaced.text === this.study.text) return;
    const undo = button("Undo", () => {
      this.choose(stem, replaced);
    });
    say(this.notice, `This has taken the place of ${replaced.name} as you had it.`, undo);
  }

  private store(text: string): void {
    this.drafts.studies[this.drafts.chosen] = { name: this.study.name, text };
    keep("studies", this.drafts, "the study");
    say(this.notice);
  }

  private showStudy(): void {
    for (const [stem, radio] of this.radios) {
      radio.checked = stem === this.drafts.chosen;
      radio.parentElement?.toggleAttribute("hidden", !(stem in this.drafts.studies));
    }
    byId("reset-study", HTMLElement).hidden = this.drafts.chosen === opened.stem;
    this.editor.show(this.study.text);
    this.showForm();
  }

  private showForm(): void {
    const study = new StudyText(this.study.text);
    const use = useOf(study);
    if (use !== this.form?.use) {
      this.form =
        use &&
        new StudyForm(use, (change) => {
          const edited = new StudyText(this.study.text);
          change(edited);
          this.store(edited.text);
          this.editor.show(edited.text);
          this.onChange(true);
        });
      byId("questions", HTMLElement).replaceChildren(...(this.form?.elements ?? []));
    }
    this.form?.show(study);
    byId("form-title", HTMLElement).textContent = use?.title ?? "Your own study";
    byId("no-form", HTMLElement).hidden = use !== undefined;
  }

  private async share(): Promise<void> {
    const link = linkTo(this.study.text);
    const shown = element("input", {
      value: link,
      readOnly: true,
      ariaLabel: "Link to this study",
    });
    let done = "The link is copied.";
    try {
      await navigator.clipboard.writeText(link);
    } catch {
      done = "Copy this link.";
    }
    const how =
      location.protocol === "file:"
        ? " A colleague whose copy of this page is elsewhere pastes it into the box of YAML."
        : "";
    say(this.notice, `${done} It holds the study, and no data.${how}`, shown);
    shown.select();
  }
}
