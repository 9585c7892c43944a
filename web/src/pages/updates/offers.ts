/** What there is to say about an update on offer. */

import type { Schema } from "../../api/types.ts";

type Operation = Schema<"Operation">;
type Update = Schema<"Update">;

export function describeUpdate({ from, to }: Update): string {
  if (from === to || !to) return `A new way to set up ${from ? `version ${from}` : "this version"}`;
  return from ? `From ${from} to ${to}` : `To ${to}`;
}

/** Whether it may be made without a look at its plan. */
export function isRoutine({ blockers, needsOwner }: Update): boolean {
  return blockers.length === 0 && !needsOwner;
}

/** The latest try to update an app, among `operations`, which are newest first. */
export function lastTry(operations: readonly Operation[], app: string): Operation | undefined {
  return operations.find(
    ({ request }) => request.action === "update" && request.apps?.includes(app),
  );
}
