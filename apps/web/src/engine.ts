// Asks the workflow library, in workers, so that the page never waits.

import workerSource from "built:worker.js";
import { fromBase64 } from "./base64";
import { optionLabels } from "./data_options";
import { byId } from "./dom";
import { ProgressBar } from "./progress";
import type { Cause, Form, Job, Reply, Request } from "./protocol";

const tooLarge =
  "This is too large for a browser. Your input is still here: save it, and give it to the " +
  "multistage program, which can use all of your computer's memory and processors.";
const unsupported =
  "This browser cannot run the calculations. Use Chrome or Edge 105, Firefox 121, Safari 16.4, " +
  "or a later one.";

/** Why there is no answer, in words for the user. */
export class Failure extends Error {
  constructor(
    readonly kind: Cause | "cancelled" | "outdated",
    message: string,
    /** The study key at fault, if one is. */
    readonly key = "",
  ) {
    super(message);
  }

  static tooLarge(): Failure {
    return new Failure("size", tooLarge);
  }

  static from(error: unknown): Failure {
    if (error instanceof Failure) return error;
    const what = error instanceof Error ? error.message : String(error);
    return new Failure("fault", `The work failed: ${what}. Your input is still here.`);
  }
}

async function compile(): Promise<WebAssembly.Module> {
  const packed = new Blob([fromBase64(byId("engine", HTMLScriptElement).text)]);
  const bytes = packed.stream().pipeThrough(new DecompressionStream("gzip"));
  return WebAssembly.compile(await new Response(bytes).arrayBuffer());
}

const compiled = compile();
const workerUrl = URL.createObjectURL(new Blob([workerSource], { type: "text/javascript" }));
const idleWorkers: Worker[] = [];
const progressBar = new ProgressBar();

/** One line of work, in which a new request takes the place of any that is under way. */
export class Channel {
  private abandon: ((why: Failure) => void) | undefined;

  /** Drops the request under way, whose answer is no longer wanted. */
  stop(): void {
    this.abandon?.(new Failure("outdated", ""));
  }

  /** Rejects with a Failure. `onForm` hears of each form as soon as it is ready. */
  ask<Wanted extends Form>(
    request: Request<Wanted>,
    onForm?: (form: Wanted, text: string) => void,
  ): Promise<Record<Wanted, string>> {
    this.stop();
    return new Promise((resolve, reject) => {
      const worker = idleWorkers.pop() ?? new Worker(workerUrl);
      const forms = {} as Record<Wanted, string>;
      const progress = progressBar.begin(() => {
        fail(new Failure("cancelled", "The work was cancelled. Your input is still here."));
      });
      const finish = (): void => {
        worker.onmessage = worker.onerror = null;
        this.abandon = undefined;
        progress.end();
      };
      // A page from a file shares no memory with its workers, so it stops work by ending them.
      const fail = (why: Failure, isWorkerSound = false): void => {
        finish();
        if (isWorkerSound) idleWorkers.push(worker);
        else worker.terminate();
        reject(why);
      };
      this.abandon = fail;

      worker.onerror = (event) => {
        fail(Failure.from(event.message));
      };
      worker.onmessage = ({ data: reply }: MessageEvent<Reply>) => {
        if (reply.kind === "progress") {
          progress.show(reply.activity, reply.done);
        } else if (reply.kind === "form") {
          forms[reply.form as Wanted] = reply.text;
          onForm?.(reply.form as Wanted, reply.text);
        } else if (reply.kind === "done") {
          finish();
          idleWorkers.push(worker);
          resolve(forms);
        } else if (reply.cause === "input") {
          fail(new Failure("input", reply.message, reply.key), true);
        } else {
          fail(reply.cause === "size" ? Failure.tooLarge() : Failure.from(reply.message));
        }
      };
      compiled.then(
        (module) => {
          worker.postMessage({ ...request, module, labels: optionLabels } satisfies Job);
        },
        () => {
          if (this.abandon === fail) fail(new Failure("fault", unsupported));
        },
      );
    });
  }
}
