import { type APIRequestContext, expect } from "@playwright/test";

import { PASSWORD } from "./people";

interface InstalledApp {
  name: string;
  state: string;
}

interface Operation {
  id: number;
  status: "queued" | "running" | "succeeded" | "failed";
  failure?: unknown;
}

/** The agent's API, as whoever `request` is signed in as. A refusal throws. */
export class Api {
  readonly #request: APIRequestContext;

  constructor(request: APIRequestContext) {
    this.#request = request;
  }

  async get<T>(path: string): Promise<T> {
    return this.send("GET", path);
  }

  async send<T>(method: string, path: string, data?: object): Promise<T> {
    let response = await this.#request.fetch(path, { method, data });
    // The owner's session outlives the five minutes for which its password counts.
    if (response.status() === 403 && (await response.text()).includes("confirmation-required")) {
      await this.send("POST", "/auth/confirm", { password: PASSWORD });
      response = await this.#request.fetch(path, { method, data });
    }
    await expect(response).toBeOK();
    return (response.status() === 204 ? undefined : await response.json()) as T;
  }

  /** Queues a request of `POST /api/operations`, and returns once it has succeeded. */
  async operate(request: { action: string } & Record<string, unknown>) {
    let operation = await this.send<Operation>("POST", "/api/operations", request);
    const status = async () => {
      operation = await this.get(`/api/operations/${String(operation.id)}`);
      return operation.status;
    };
    await expect.poll(status, { timeout: 110_000, intervals: [250] }).toMatch(/succeeded|failed/);
    expect(operation.status, JSON.stringify(operation.failure)).toBe("succeeded");
  }

  /** Installs or starts the app, if it needs either. */
  async ensureAppRunning(name: string) {
    const installed = await this.get<InstalledApp[]>("/api/apps/installed");
    const state = installed.find((app) => app.name === name)?.state;
    if (state !== "running") {
      await this.operate({ action: state === undefined ? "install" : "start", apps: [name] });
    }
  }
}
