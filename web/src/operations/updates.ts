/** Keeps a list of operations current from answers and events, which may overtake each other. */

import type { Schema } from "../api/types.ts";

type Operation = Schema<"Operation">;

/** How many operations are remembered, apart from those that are not over. */
export const REMEMBERED = 30;

export function isOver({ status }: Operation): boolean {
  return status === "succeeded" || status === "failed";
}

export function isAboutBackups(action: Schema<"Action">): boolean {
  return action === "backup" || action === "verify" || action === "restore";
}

/** Only grows: steps are added and ended, and an operation that is over stays so. */
function age(operation: Operation): number {
  const ended = operation.steps.filter((step) => step.finishedAt).length;
  return isOver(operation) ? Infinity : operation.steps.length + ended;
}

/** The operations of both lists, newest first, each as the list with the later news has it. */
export function merge(known: readonly Operation[], news: readonly Operation[]): Operation[] {
  const byId = new Map(known.map((operation) => [operation.id, operation]));
  for (const operation of news) {
    const before = byId.get(operation.id);
    if (!before || age(operation) >= age(before)) byId.set(operation.id, operation);
  }
  return [...byId.values()]
    .sort((one, other) => other.id - one.id)
    .filter((operation, index) => index < REMEMBERED || !isOver(operation));
}

export function withProgress(
  operations: readonly Operation[],
  id: number,
  progress: Schema<"Progress">,
): Operation[] {
  return operations.map((operation) => {
    if (!operation.steps.some((step) => step.id === id)) return operation;
    const steps = operation.steps.map((step) => (step.id === id ? { ...step, progress } : step));
    return { ...operation, steps };
  });
}

/** How much of the running downloads has arrived, if their size is known. */
export function downloaded({ steps }: Operation): number | undefined {
  const pulls = steps.flatMap((step) => (step.status === "running" && step.progress) || []);
  const total = pulls.reduce((sum, pull) => sum + pull.total, 0);
  return total > 0 ? pulls.reduce((sum, pull) => sum + pull.done, 0) / total : undefined;
}
