// The form of a use, as a view of the study's YAML.

import type { Failure } from "./engine";
import { Field, isNumber, numberWanted } from "./field";
import type { StudyText } from "./study_text";
import type { Question, Use } from "./uses";

/** Without the noise that binary fractions leave. */
function decimal(value: number): string {
  return value.toFixed(12).replace(/\.?0+$/, "");
}

/** What the field shows of a value in the study; nothing if it cannot show it. */
function shown({ scale }: Question, written: string): string | undefined {
  if (!scale || written === "") return written;
  const inPercent = written.endsWith("%");
  const number = inPercent ? written.slice(0, -1).trim() : written;
  if (!isNumber(number)) return undefined;
  const percent = Number((Number(number) * (inPercent ? 1 : 100)).toPrecision(15));
  return scale === "power" ? decimal(100 - percent) : String(percent);
}

/** What the study gets for an entry. One that is no number goes in as it is, to be refused. */
function written({ scale, isOptional }: Question, entry: string): string | undefined {
  if (entry === "") return isOptional ? undefined : "";
  if (!scale) return entry;
  const number = entry.replace(/\s*%$/, "");
  if (!isNumber(number)) return `${entry}?`;
  return `${decimal(scale === "power" ? 100 - Number(number) : Number(number))}%`;
}

/** What is wrong with an entry, if that can be said in the form's own terms. */
function objection({ scale, key }: Question, entry: string): string | undefined {
  if (key.endsWith(".name")) return undefined;
  const number = scale ? entry.replace(/\s*%$/, "") : entry;
  if (!isNumber(number)) return numberWanted;
  if (scale && !(Number(number) > 0 && Number(number) < 100)) {
    return "Give a percentage above 0 and below 100.";
  }
  return undefined;
}

export class StudyForm {
  private readonly fields: [Question, Field][];
  /** It is blamed for an error that names no one key, such as a limit that cannot be met. */
  private lastEdited: [Question, Field] | undefined;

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

  /** Marks the entries that are allowed but may be slips, and returns a sentence for each. */
  showDoubts(): string[] {
    return this.fields.flatMap(([question, field]) => {
      const doubt = this.doubtAbout(question, parseFloat(field.value));
      field.showDoubt(doubt);
      return doubt ? [`${question.label}: ${doubt}`] : [];
    });
  }

  /** Marks the field at fault, and returns its label and message. With no failure, marks none. */
  showFailure(failure?: Failure, message = ""): string | undefined {
    for (const [, field] of this.fields) field.showError();
    if (!failure) return undefined;
    const faults = [message.split(" ", 1)[0] ?? "", failure.key].filter(Boolean);
    const names = (key: string): boolean =>
      faults.some((fault) => key === fault || key.endsWith(`.${fault}`));
    const found =
      this.fields.find(
        ([{ key, also = [] }, { control }]) => !control.disabled && [key, ...also].some(names),
      ) ?? this.lastEdited;
    if (!found) return undefined;
    const [question, field] = found;
    const words = objection(question, field.value) ?? message.replace(question.key, "This");
    field.showError(words);
    return `${question.label}: ${words}`;
  }

  private doubtAbout({ isRarelyUnderOne, above }: Question, value: number): string | undefined {
    if (isRarelyUnderOne && value > 0 && value < 1) {
      return `This is ${decimal(value)} per cent. If you mean ${decimal(100 * value)}%, type ${decimal(100 * value)}.`;
    }
    const [lower, field] = this.fields.find(([{ key }]) => key === above) ?? [];
    if (lower && field && value < parseFloat(field.value)) {
      return `This is below “${lower.label}”, so the test looks the other way. Check both.`;
    }
    return undefined;
  }
}
