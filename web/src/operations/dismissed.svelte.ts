/** The failures that have been put away in this browser. The history keeps them. */

import type { Schema } from "../api/types.ts";
import { REMEMBERED } from "./updates.ts";

const KEY = "bloud-dismissed";

// By time, since a server that is set up anew counts from 1 again.
let times = $state.raw(localStorage.getItem(KEY)?.split(" ") ?? []);

export function isDismissed({ createdAt }: Schema<"Operation">): boolean {
  return times.includes(createdAt);
}

export function dismiss({ createdAt }: Schema<"Operation">): void {
  times = [...times, createdAt].slice(-REMEMBERED);
  localStorage.setItem(KEY, times.join(" "));
}
