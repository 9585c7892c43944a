/** Requests, steps and changes in plain words. */

import { sentence } from "../api/errors.ts";
import type { Schema } from "../api/types.ts";
import { listed } from "../ui/format.ts";

/** Gives the name that people know an app by. */
export type TitleOf = (app: string) => string;

/** "Install", "Installing" and "Installed". */
export type Tense = "asked" | "doing" | "done";

const VERBS = {
  install: ["Install", "Installing", "Installed"],
  remove: ["Uninstall", "Uninstalling", "Uninstalled"],
  erase: ["Delete", "Deleting", "Deleted"],
  start: ["Start", "Starting", "Started"],
  stop: ["Stop", "Stopping", "Stopped"],
  restart: ["Restart", "Restarting", "Restarted"],
  retry: ["Retry", "Retrying", "Retried"],
  change: ["Change", "Changing", "Changed"],
  roll: ["Roll", "Rolling", "Rolled"],
  prepare: ["Prepare", "Preparing", "Prepared"],
  rename: ["Rename", "Renaming", "Renamed"],
  move: ["Move", "Moving", "Moved"],
  isolate: ["Isolate", "Isolating", "Isolated"],
  connect: ["Connect", "Connecting", "Connected"],
  disconnect: ["Disconnect", "Disconnecting", "Disconnected"],
  update: ["Update", "Updating", "Updated"],
  backup: ["Back up", "Backing up", "Backed up"],
  restore: ["Restore", "Restoring", "Restored"],
  accept: ["Accept", "Accepting", "Accepted"],
  prove: ["Prove", "Proving", "Proved"],
} as const;

export function verb(name: keyof typeof VERBS, tense: Tense): string {
  const [asked, doing, done] = VERBS[name];
  return { asked, doing, done }[tense];
}

export function describeRequest(request: Schema<"Request">, tense: Tense, title: TitleOf): string {
  const apps = listed((request.apps ?? []).map(title));
  const say = (name: keyof typeof VERBS, rest = apps) => `${verb(name, tense)} ${rest}`;
  switch (request.action) {
    case "install":
    case "start":
    case "stop":
    case "restart":
    case "update":
      return say(request.action);
    case "backup":
      return say("backup", apps || "everything");
    case "restore":
      return say("restore", apps || "the whole server");
    case "verify":
      return say("prove", apps ? `the backup of ${apps}` : "the backups");
    case "rename":
      return say("change", `the name of ${apps}`);
    case "retry":
      return say("retry", `the connections of ${apps}`);
    case "uninstall":
      return say("remove", request.clearData ? `${apps} with its data` : apps);
    case "accept-data":
      return say("accept", `the present data of ${apps}`);
    case "clear-data":
      return say("erase", `the data of ${apps}`);
    case "set":
      return say("change", `the options of ${apps}`);
    case "isolate":
      return request.isolated ? say("isolate") : say("stop", `isolating ${apps}`);
    case "move":
      return say("move", `the data of ${apps}`);
    case "address":
      return say("change", "this server’s address");
    case "rollback": {
      const where = request.to ? `back to generation ${request.to}` : "back";
      return say("roll", request.withData ? `${where} with its data` : where);
    }
    case "prepare":
      return say("prepare", "this server");
  }
}

/** "Could not install Miniflux". */
export function describeFailure(request: Schema<"Request">, title: TitleOf): string {
  const asked = describeRequest(request, "asked", title);
  return `Could not ${asked.charAt(0).toLowerCase()}${asked.slice(1)}`;
}

const STEPS: Record<string, (app: string) => string> = {
  pull: (app) => `Download ${app}`,
  write: () => "Write the settings",
  remove: () => "Remove what is no longer wanted",
  start: (app) => `Start ${app}`,
  restart: (app) => `Restart ${app}`,
  stop: (app) => `Stop ${app}`,
  configure: (app) => `Check the settings of ${app}`,
  reload: (app) => `Set up the connections of ${app}`,
  retry: (app) => `Try the connections of ${app} again`,
  confirm: (app) => `Check that ${app} still runs`,
  measure: (app) => `Check that the data of ${app} fits`,
  copy: (app) => `Copy the data of ${app}`,
  switch: (app) => `Switch ${app} to the copy`,
  discard: (app) => `Delete the old files of ${app}`,
  publish: () => "Update the addresses",
  release: (app) => `Delete what it kept in ${app}`,
  erase: (app) => `Delete the files of ${app}`,
  accept: (app) => `Give up what ${app} is missing`,
  relink: (app) => `Give the data of ${app} its place`,
  open: () => "Open the backups",
  prepare: (app) => `Read the files of ${app}`,
  capture: (app) => `Copy the data of ${app}`,
  save: (app) => `Save the backup of ${app}`,
  prune: () => "Thin out old backups",
  drill: (app) => `Try ${app} on a copy from its backup`,
  fetch: (app) => `Fetch the earlier data of ${app}`,
  pause: () => "Pause the apps concerned",
  snapshot: (app) => `Take a snapshot of ${app}`,
  dump: (app) => `Set the database of ${app} aside`,
  "dump-all": (app) => `Export every database of ${app}`,
  swap: (app) => `Put the files of ${app} in place`,
  load: (app) => `Load the saved data of ${app}`,
  keys: () => "Bring back the certificates and keys",
  sync: () => "Write everything to the disk",
  accounts: () => "Bring back the accounts and settings",
};

/** What a backup can be of besides an app, for the middle of a sentence. */
const SUBJECTS = new Map([
  ["_host", "accounts and settings"],
  ["_shared", "shared downloads and media"],
]);

/** The name of an app, or of whatever else is backed up. */
export function subjectOf(name: string, title: TitleOf): string {
  const subject = SUBJECTS.get(name);
  return subject ? labelOf(subject) : title(name);
}

export function describeStep(step: Pick<Schema<"Step">, "name" | "app">, title: TitleOf): string {
  const name = step.name.replace(/^undo-/, "");
  const app = step.app ? (SUBJECTS.get(step.app) ?? title(step.app)) : "";
  const text = STEPS[name]?.(app) ?? `${labelOf(name)} ${app}`.trim();
  return name === step.name ? text : `Undo: ${text}`;
}

/** "Refresh minutes" for `refreshMinutes`, and "API key" for `api_key`. */
export function labelOf(key: string): string {
  const words = nounOf(key);
  return words.charAt(0).toUpperCase() + words.slice(1);
}

/** The same for the middle of a sentence. */
export function nounOf(key: string): string {
  if (key === "sso") return "sign-in";
  return key
    .replace(/([a-z0-9])([A-Z])/g, "$1 $2")
    .replace(/[_-]+/g, " ")
    .toLowerCase()
    .replace(/\b(api|url|dns|id)\b/g, (word) => word.toUpperCase());
}

/** One of the planner's remarks, which names apps as a shell does. */
export function reword(remark: string, title: TitleOf): string {
  const [first = ""] = remark.split(" ");
  const worded = remark.replace(
    /`([^`]*)`|(?<=^|\s)_?[a-z0-9-]+(?=$|[\s,;:'])/g,
    (word, quoted?: string) =>
      quoted === undefined ? (SUBJECTS.get(word) ?? title(word)) : `“${quoted}”`,
  );
  // "qBittorrent" keeps its small letter at the start of a sentence.
  return title(first) === first ? sentence(worded) : worded.charAt(0) + sentence(worded).slice(1);
}

export const SIGN_IN: Record<Schema<"SsoStrategy">, string> = {
  "native-oidc": "Everyone signs in with their account here",
  "forward-auth": "Opens only for people who are signed in here",
  ldap: "Takes the same names and passwords as here",
  none: "Does not use the accounts here",
};
