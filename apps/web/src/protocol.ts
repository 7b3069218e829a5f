// What the page and its workers say to each other. The other end is ../wasm/module.cpp.

export type Command = "study" | "design" | "read_plan" | "read_text" | "next";

/** A form in which an answer can be had: see `Answer` in apps/binding/binding.hpp. */
export type Form = "text" | "json" | "csv" | "html" | "summary_html" | "choices";

/** By the names of the Python package's arguments. */
export type Options = Record<string, string | number | boolean | string[]>;

export interface NamedText {
  name: string;
  text: string;
}

/** A study, a plan or data. A text is read as its UTF-8. */
export interface Input {
  name: string;
  content: string | Uint8Array;
}

export interface Request<Wanted extends Form = Form> {
  command: Command;
  input?: Input;
  /** For `next`. */
  plan?: NamedText;
  options?: Options;
  /** Each is sent when it is ready, in this order. */
  forms: Wanted[];
}

export interface Job extends Request {
  module: WebAssembly.Module;
  /** The label of each option's field, for messages. */
  labels: Record<string, string>;
}

/** Bad input, a problem too large for the browser, or a fault of ours. */
export type Cause = "input" | "size" | "fault";

export type Reply =
  | { kind: "progress"; activity: string; done: number }
  | { kind: "form"; form: Form; text: string }
  | { kind: "done" }
  | { kind: "failure"; cause: Cause; message: string; key?: string };

/** What the page needs of a plan file. */
export interface PlanFile {
  checksum: string;
  study: { text: string };
  policy: { label: string; binding?: boolean };
  problem: {
    model: string;
    control?: object;
    unknown?: string[];
    effect?: string;
    hypotheses: { name: string; parameters: { probabilities?: number[] } }[];
  };
}

/** What the page needs of the JSON of `next`. */
export interface Step {
  action: "continue" | "stop";
  next_stage: number | null;
  next_treated?: number | null;
  next_controls?: number | null;
  unfinished: object | null;
}
