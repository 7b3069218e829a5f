// The form of a use, as a view of the study's YAML.

import type { Failure } from "./engine";
import { doubtsAbout, objection, shown, written } from "./entries";
import { Field } from "./field";
import type { StudyText } from "./study_text";
import type { Question, Use } from "./uses";

export class StudyForm {
  private readonly fields: [Question, Field][];
  /** It is blamed for an error that names no one key, such as a limit that cannot be met. */
  private lastEdited: [Question, Field] | undefined;
  /** An error that was there before any field was edited, and so is not that field's. */
  private earlierError: string | undefined;

  /** `edit` is given a change to make to the study. */
  constructor(
    readonly use: Use,
    edit: (change: (study: StudyText) => void) => void,
  ) {
    this.fields = use.questions.map((question) => {
      const field = new Field(question);
      field.control.addEventListener("input", () => {
        this.lastEdited = [question, field];
        edit((study) => {
          const before = study.get(question.key);
          const followers = (question.also ?? []).filter((key) => study.get(key) === before);
          const value = written(question, field.value);
          for (const key of [question.key, ...followers]) study.set(key, value);
        });
      });
      return [question, field];
    });
  }

  get elements(): HTMLElement[] {
    return this.fields.map(([, field]) => field.root);
  }

  /** A field whose value the study gives in some other way is left to the YAML. */
  show(study: StudyText): void {
    this.lastEdited = undefined;
    for (const [question, { control }] of this.fields) {
      const value = study.get(question.key);
      const isEmpty = question.isOptional && study.canAdd(question.key);
      control.disabled = value === undefined && !isEmpty;
      const entry = value === undefined ? undefined : shown(question, value);
      control.value = entry ?? "";
      if (control instanceof HTMLInputElement) {
        control.placeholder = entry === undefined && !isEmpty ? "see the YAML" : "";
      }
    }
  }

  showDoubts(study: StudyText): void {
    const doubts = doubtsAbout(this.use, study);
    for (const [question, field] of this.fields) {
      field.showDoubt(doubts.find((doubt) => doubt.question === question)?.words);
    }
  }

  /** Marks the field at fault, and returns its label and message. With no failure, marks none. */
  showFailure(failure?: Failure, message = ""): string | undefined {
    for (const [, field] of this.fields) field.showError();
    if (!failure || !this.lastEdited) this.earlierError = failure && message;
    if (!failure) return undefined;
    const faults = [message.split(" ", 1)[0] ?? "", failure.key].filter(Boolean);
    const names = (key: string): boolean =>
      faults.some((fault) => key === fault || key.endsWith(`.${fault}`));
    const found =
      this.fields.find(
        ([{ key, also = [] }, { control }]) => !control.disabled && [key, ...also].some(names),
      ) ?? (message === this.earlierError ? undefined : this.lastEdited);
    if (!found) return undefined;
    const [question, field] = found;
    const words = objection(question, field.value) ?? message.replace(question.key, "This");
    field.showError(words);
    return `${question.label}: ${words}`;
  }
}
