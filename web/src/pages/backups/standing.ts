/** How the backups stand, in plain words. */

import type { Schema } from "../../api/types.ts";
import { isOver } from "../../operations/updates.ts";
import { listed, plural } from "../../ui/format.ts";
import type { Tone } from "../../ui/tone.ts";

type Operation = Schema<"Operation">;

export const FREQUENCIES: Record<Schema<"Frequency">, string> = {
  hour: "Every hour",
  day: "Every day",
  week: "Every Monday",
  month: "On the first of each month",
  never: "Only when asked",
};

export function describeSchedule({ every, at }: Schema<"BackupSettings">): string {
  if (every === "never") return FREQUENCIES.never;
  const minute = Number(at.slice(-2));
  const time = every !== "hour" ? `at ${at}` : minute > 0 ? `at ${minute} past` : "on the hour";
  return `${FREQUENCIES[every]}, ${time}`;
}

export function describeRetention({ last, daily, weekly, monthly }: Schema<"Retention">): string {
  const newest = last > 1 ? `The newest ${last}` : "The newest";
  const periods = Object.entries({ day: daily, week: weekly, month: monthly })
    .filter(([, count]) => count > 0)
    .map(([period, count]) => plural(count, period));
  return periods.length > 0 ? `${newest}, and one each for ${listed(periods)}` : newest;
}

/** An app's backups in a word or two. `operations` are newest first. */
export function verdictOf(
  { app, lastBackup, lastProven, leftOut }: Schema<"AppBackupStatus">,
  operations: readonly Operation[],
): { tone: Tone; label: string } {
  const failedLast = (action: Schema<"Action">) =>
    operations
      .filter((operation) => operation.request.action === action && isOver(operation))
      .map(({ steps }) => steps.findLast((step) => step.app === app && step.name !== "start"))
      .find((step) => step !== undefined)?.status === "failed";
  if (failedLast("backup")) return { tone: "danger", label: "Backup failed" };
  if (!lastBackup) return { tone: "warning", label: "Not backed up" };
  if (failedLast("verify")) return { tone: "danger", label: "Drill failed" };
  if (leftOut.length > 0) return { tone: "warning", label: "Backed up in part" };
  return lastProven
    ? { tone: "success", label: "Proven" }
    : { tone: "neutral", label: "Not proven yet" };
}

export interface Shelf {
  subject: string;
  /** Newest first. */
  backups: [Schema<"Backup">, ...Schema<"Backup">[]];
}

/** The backups by subject: people's apps, those that serve them, and then what is no app. */
export function shelve(
  backups: readonly Schema<"Backup">[],
  isSystem: (app: string) => boolean,
): Shelf[] {
  const shelves = new Map<string, Shelf>();
  for (const backup of backups) {
    const { subject } = backup;
    if (shelves.has(subject)) shelves.get(subject)?.backups.push(backup);
    else shelves.set(subject, { subject, backups: [backup] });
  }
  const rank = ({ subject }: Shelf) => (isApp(subject) ? Number(isSystem(subject)) : 2);
  return [...shelves.values()].sort(
    (one, other) => rank(one) - rank(other) || one.subject.localeCompare(other.subject),
  );
}

/** The subject of the backups of accounts and settings. */
export const HOST = "_host";

export function isApp(subject: string): boolean {
  return !subject.startsWith("_");
}
