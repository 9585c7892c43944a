import { Cancelled } from "./errors.ts";

/** Joins the calls that wait for the password with the dialog that asks for it. */
class PasswordPrompt {
  #waiting = $state.raw<((isConfirmed: boolean) => void)[]>([]);

  get isOpen(): boolean {
    return this.#waiting.length > 0;
  }

  async ask(): Promise<void> {
    const isConfirmed = await new Promise<boolean>((resolve) => {
      this.#waiting = [...this.#waiting, resolve];
    });
    if (!isConfirmed) throw new Cancelled();
  }

  answer(isConfirmed: boolean): void {
    for (const resolve of this.#waiting) resolve(isConfirmed);
    this.#waiting = [];
  }
}

export const passwordPrompt = new PasswordPrompt();
