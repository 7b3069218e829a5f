// The bar that shows long work, and cancels it.

import { byId } from "./dom";

/** Work that ends sooner than this shows no bar, which would only flicker. */
const showAfterMs = 400;
const longAfterMs = 10_000;

export interface Progress {
  show(activity: string, done: number): void;
  end(): void;
}

interface Work {
  cancel: () => void;
  started: number;
  activity: string;
  done: number;
}

export class ProgressBar {
  private readonly underWay = new Set<Work>();
  private readonly bar = byId("working", HTMLElement);
  private timer: number | undefined;

  constructor() {
    const cancelAll = (): void => {
      for (const work of [...this.underWay]) work.cancel();
    };
    byId("cancel", HTMLButtonElement).addEventListener("click", cancelAll);
    addEventListener("keydown", (event) => {
      if (event.key === "Escape" && !this.bar.hidden) cancelAll();
    });
  }

  begin(cancel: () => void): Progress {
    const work: Work = { cancel, started: performance.now(), activity: "Working", done: 0 };
    this.underWay.add(work);
    this.timer ??= window.setInterval(this.draw, showAfterMs / 4);
    return {
      show: (activity, done) => Object.assign(work, { activity, done }),
      end: () => {
        this.underWay.delete(work);
        this.draw();
      },
    };
  }

  private readonly draw = (): void => {
    const [oldest] = this.underWay;
    const elapsed = oldest ? performance.now() - oldest.started : 0;
    this.bar.hidden = elapsed < showAfterMs;
    if (!oldest) {
      clearInterval(this.timer);
      this.timer = undefined;
      return;
    }
    byId("activity", HTMLElement).textContent =
      `${oldest.activity}… ${String(Math.floor(elapsed / 1000))} s`;
    const share = byId("progress", HTMLProgressElement);
    if (oldest.done > 0 && oldest.done < 1) share.value = oldest.done;
    else share.removeAttribute("value");
    byId("slow", HTMLElement).hidden = elapsed < longAfterMs;
  };
}
