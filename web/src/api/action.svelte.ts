import { Cancelled, messageOf } from "./errors.ts";

/** Work that a person starts: whether it is under way, and why it failed. */
export class Action {
  isBusy = $state(false);
  error = $state<string>();
  readonly #report: ((message: string) => void) | undefined;

  /** `report`, such as `toast.error`, is told of a failure too. */
  constructor(report?: (message: string) => void) {
    this.#report = report;
  }

  /** Whether `work` succeeded. It does not start while other work is under way. */
  async run(work: () => Promise<unknown>): Promise<boolean> {
    if (this.isBusy) return false;
    this.isBusy = true;
    this.error = undefined;
    try {
      await work();
      return true;
    } catch (error) {
      if (error instanceof Cancelled) return false;
      this.error = messageOf(error);
      this.#report?.(this.error);
      return false;
    } finally {
      this.isBusy = false;
    }
  }
}
