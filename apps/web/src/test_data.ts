// The data that a user has given for one plan. They are kept under its checksum, so no other plan
// is ever run on them, and opening another loses nothing.

import { fromBase64, toBase64 } from "./base64";
import type { Way } from "./data_options";
import type { Input } from "./protocol";
import type { TypedResult } from "./stage_form";
import { keep, recall, warnUnkept } from "./storage";

/** Browsers keep about five million characters for a tab. */
const maxKeptBytes = 3 << 20;

interface DataFile {
  name: string;
  content: Uint8Array;
}

interface Entered {
  way: Way;
  stages: TypedResult[];
  /** The stage that is being typed, once the user has touched it. */
  draft?: TypedResult;
  /** Each way has its own, since what is true of a file need not be of typed results. */
  options: Partial<Record<Way, Record<string, string>>>;
  /** What was pasted or opened, in words. This is kept even if the data do not fit. */
  given: Partial<Record<Way, string>>;
}

export class TestData {
  readonly entered: Entered;
  private text: string;
  private dataFile: DataFile | undefined;

  constructor(private readonly checksum: string) {
    const entered = recall(`entered.${checksum}`) as Entered | undefined;
    this.entered = entered ?? { way: "type", stages: [], options: {}, given: {} };
    this.text = (recall(`pasted.${checksum}`) as string | undefined) ?? "";
    const file = recall(`file.${checksum}`) as { name: string; code: string } | undefined;
    this.dataFile = file && { name: file.name, content: fromBase64(file.code) };
  }

  get isEmpty(): boolean {
    const { stages, given } = this.entered;
    return stages.length === 0 && !given.paste && !given.file;
  }

  /** The data that a reload has lost, in words. */
  get unkept(): string | undefined {
    return this.input ? undefined : this.entered.given[this.entered.way];
  }

  get isCumulative(): boolean {
    return this.options.cumulative === "yes";
  }

  /** What `next` is to read, unless results are typed or nothing is given yet. */
  get input(): Input | undefined {
    if (this.entered.way === "file") return this.dataFile;
    const isPasted = this.entered.way === "paste" && this.text.trim() !== "";
    return isPasted ? { name: "pasted data", content: this.text } : undefined;
  }

  get options(): Record<string, string> {
    return this.entered.options[this.entered.way] ?? {};
  }

  set options(entries: Record<string, string>) {
    this.change({ options: { ...this.entered.options, [this.entered.way]: entries } });
  }

  get pasted(): string {
    return this.text;
  }

  set pasted(text: string) {
    this.text = text;
    this.change({ given: { ...this.entered.given, paste: text.trim() && "the pasted text" } });
    keep(`pasted.${this.checksum}`, text, "the pasted data");
  }

  get file(): DataFile | undefined {
    return this.dataFile;
  }

  set file(file: DataFile | undefined) {
    this.dataFile = file;
    this.change({ given: { ...this.entered.given, file: file?.name } });
    const fits = file && file.content.length <= maxKeptBytes;
    const kept = fits ? { name: file.name, code: toBase64(file.content) } : null;
    keep(`file.${this.checksum}`, kept, "the data file");
    if (file && !fits) warnUnkept("the data file");
  }

  change(changes: Partial<Entered>): void {
    keep(`entered.${this.checksum}`, Object.assign(this.entered, changes), "the results");
  }
}
