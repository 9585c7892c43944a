/** Generations and operations as one story. */

import type { Schema } from "../../api/types.ts";

type Operation = Schema<"Operation">;

export interface Moment {
  key: string;
  time: string;
  /** An operation that failed or deleted data made none. */
  generation?: Schema<"HistoryEntry">;
  /** Those behind it, as far as they are still listed. */
  operations: Operation[];
}

/** Newest first. `isWhole` says that there are no earlier generations than these. */
export function timeline(
  generations: readonly Schema<"HistoryEntry">[],
  operations: readonly Operation[],
  isWhole: boolean,
): Moment[] {
  const made = generations.map((generation) => {
    // Later operations that changed nothing name the same generation; those of one run end together.
    const named = operations.filter((one) => one.generation === generation.number).reverse();
    const ended = named[0]?.finishedAt;
    const isMaker = ended && Math.abs(Date.parse(ended) - Date.parse(generation.createdAt)) < 1000;
    const makers = named.filter((one) => isMaker && one.finishedAt === ended);
    return {
      key: `g${generation.number}`,
      time: generation.createdAt,
      generation,
      operations: makers,
    };
  });
  const oldest = isWhole ? 0 : Date.parse(generations.at(-1)?.createdAt ?? "");
  const others = operations
    .filter(
      ({ status, request }) =>
        status === "failed" || (status === "succeeded" && request.action === "clear-data"),
    )
    .map((one) => ({ key: `o${one.id}`, time: one.finishedAt ?? one.createdAt, operations: [one] }))
    .filter(({ time }) => Date.parse(time) >= oldest);
  return [...others, ...made].sort((one, other) => Date.parse(other.time) - Date.parse(one.time));
}
