const FIRST_WAIT_MS = 1000;
const LONGEST_WAIT_MS = 8000;

/** Whether the agent answers. Once it does not, this keeps asking until it does. */
class Connection {
  isLost = $state(false);

  lose(): void {
    if (this.isLost) return;
    this.isLost = true;
    void this.#recover();
  }

  async #recover(): Promise<void> {
    let wait = FIRST_WAIT_MS;
    do {
      await new Promise((resolve) => setTimeout(resolve, wait));
      wait = Math.min(wait * 1.5, LONGEST_WAIT_MS);
    } while (!(await answers()));
    this.isLost = false;
  }
}

async function answers(): Promise<boolean> {
  try {
    return (await fetch("/api/health", { signal: AbortSignal.timeout(LONGEST_WAIT_MS) })).ok;
  } catch {
    return false;
  }
}

export const connection = new Connection();
