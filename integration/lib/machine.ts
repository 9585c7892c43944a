import { execFileSync } from "node:child_process";

export const CHROMIUM = process.env.BLOUD_CHROMIUM ?? "/usr/bin/chromium";

/** Runs a command in the machine as the owner of the apps, and gives its output. */
export function run(...command: string[]): string {
  return runWithInput("", ...command);
}

export function runWithInput(input: string, ...command: string[]): string {
  const control = process.env.BLOUD_SANDBOX;
  if (control === undefined) {
    throw new Error("BLOUD_SANDBOX names no control script: use `./bloud test browser`");
  }
  return execFileSync(control, ["user", ...command], { encoding: "utf8", input, stdio: "pipe" });
}

export function bloud(...words: string[]): string {
  return run("bloud", ...words);
}
