// Between what a form's field holds and what the study has.

import { isNumber, numberWanted } from "./field";
import type { StudyText } from "./study_text";
import type { Question, Use } from "./uses";

/** Without the noise that binary fractions leave. */
function decimal(value: number): string {
  return value.toFixed(12).replace(/\.?0+$/, "");
}

/** What the field shows of a value in the study; nothing if it cannot show it. */
export function shown({ scale }: Question, written: string): string | undefined {
  if (!scale || written === "") return written;
  const inPercent = written.endsWith("%");
  const number = inPercent ? written.slice(0, -1).trim() : written;
  if (!isNumber(number)) return undefined;
  const percent = Number((Number(number) * (inPercent ? 1 : 100)).toPrecision(15));
  return scale === "power" ? decimal(100 - percent) : String(percent);
}

/** What the study gets for an entry. One that is no number goes in as it is, to be refused. */
export function written({ scale, isOptional }: Question, entry: string): string | undefined {
  if (entry === "") return isOptional ? undefined : "";
  if (!scale) return entry;
  const number = entry.replace(/\s*%$/, "");
  if (!isNumber(number)) return `${entry}?`;
  return `${decimal(scale === "power" ? 100 - Number(number) : Number(number))}%`;
}

/** What is wrong with an entry, if that can be said in the form's own terms. */
export function objection({ scale, key }: Question, entry: string): string | undefined {
  if (key.endsWith(".name")) return undefined;
  const number = scale ? entry.replace(/\s*%$/, "") : entry;
  if (!isNumber(number)) return numberWanted;
  if (scale && !(Number(number) > 0 && Number(number) < 100)) {
    return "Give a percentage above 0 and below 100.";
  }
  return undefined;
}

/** An entry that is allowed, but may be a slip. */
export interface Doubt {
  question: Question;
  words: string;
  /** The decisions no longer mean what the use's glossary says. */
  changesMeaning?: boolean;
}

function slipOfScale({ key, scale, isRarelyUnderOne }: Question, value: number): string {
  if (isRarelyUnderOne && value > 0 && value < 1) {
    const meant = decimal(100 * value);
    return `This is ${decimal(value)} per cent. If you mean ${meant}%, type ${meant}.`;
  }
  const error = scale === "power" ? 100 - value : value;
  if (!key.endsWith(".error") || !(error > 50 && error < 100)) return "";
  return `This lets the test be wrong more often than not. Do you mean ${decimal(100 - value)}?`;
}

export function doubtsAbout({ questions }: Use, study: StudyText): Doubt[] {
  const valueOf = (question: Question, key = question.key): number =>
    parseFloat(shown(question, study.get(key) ?? "") ?? "");
  const marginOf = (question: Question): number =>
    question.nullKey ? valueOf(question, question.nullKey) - valueOf(question) : 0;
  return questions.flatMap((question): Doubt[] => {
    if (marginOf(question)) {
      const words = `The YAML gives the null hypothesis another value than this, so the test has a margin.`;
      return [{ question, words, changesMeaning: true }];
    }
    const lower = questions.find(({ key }) => key === question.above);
    if (lower && valueOf(question) < valueOf(lower, lower.nullKey)) {
      const words = `This is below “${lower.label}”, so the test's decisions are the wrong way round. Check both.`;
      return [{ question, words, changesMeaning: true }];
    }
    const words = slipOfScale(question, valueOf(question));
    return words ? [{ question, words }] : [];
  });
}
