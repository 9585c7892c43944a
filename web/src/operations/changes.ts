/** What a plan will do and what a generation did, as lines of plain words. */

import type { Schema } from "../api/types.ts";
import { listed } from "../ui/format.ts";
import type { IconName } from "../ui/icons.ts";
import type { Tone } from "../ui/tone.ts";
import { nounOf, type Tense, type TitleOf, verb } from "./words.ts";

export interface Line {
  icon: IconName;
  tone: Tone;
  text: string;
  detail?: string;
}

export function describeChange(change: Schema<"Change">, tense: Tense, title: TitleOf): Line {
  const app = "app" in change ? title(change.app) : "";
  const say = (name: Parameters<typeof verb>[0], rest = app) => `${verb(name, tense)} ${rest}`;
  const edit = (
    what: string,
    from?: string | number | null,
    to?: string | number | null,
  ): Line => ({
    icon: "settings",
    tone: "accent",
    text: say("change", what),
    detail: `From ${shown(from)} to ${shown(to)}`,
  });
  switch (change.type) {
    case "added": {
      const detail = change.version ? `Version ${change.version}` : undefined;
      return { icon: "plus", tone: "success", text: say("install"), detail };
    }
    case "removed":
      return { icon: "trash", tone: "danger", text: say("remove") };
    case "stopped":
      return { icon: "stop", tone: "neutral", text: say("stop") };
    case "started":
      return { icon: "play", tone: "success", text: say("start") };
    case "version":
      return { ...edit(`the version of ${app}`, change.from, change.to), icon: "download" };
    case "definition":
      return { icon: "settings", tone: "accent", text: say("change", `how ${app} is set up`) };
    case "option":
      return edit(`“${nounOf(change.option)}” of ${app}`, change.from, change.to);
    case "port":
      return edit(`the ${nounOf(change.port ?? "main")} port of ${app}`, change.from, change.to);
    case "address":
      return { ...edit("this server’s address", change.from, change.to), icon: "globe" };
    case "address-settings":
      return { icon: "globe", tone: "accent", text: say("change", "the address’s settings") };
    case "renamed":
      return {
        icon: "edit",
        tone: "accent",
        text: say("rename", `${change.from} to ${change.to}`),
      };
    case "isolation": {
      const text = change.isolated ? say("isolate") : say("stop", `isolating ${app}`);
      return { icon: "shield", tone: "accent", text };
    }
    case "providers": {
      const [from, to] = [listed(change.from.map(title)), listed(change.to.map(title))];
      const purpose = `For its ${nounOf(change.integration)}`;
      const detail = from && to ? `${purpose}, which was ${from}` : purpose;
      return to
        ? { icon: "link", tone: "accent", text: say("connect", `${app} to ${to}`), detail }
        : { icon: "link", tone: "neutral", text: say("disconnect", `${app} from ${from}`), detail };
    }
  }
}

function shown(value: string | number | null | undefined): string {
  return value === null || value === undefined || value === "" ? "nothing" : String(value);
}

/** These come from the plan itself, which has them even while it waits for an answer. */
const IN_PLAN: readonly Schema<"Change">["type"][] = ["added", "removed", "providers"];

/** The planner's notes, without those that only repeat a line of `describePlan`. */
export function notesOf({ plan, changes }: Schema<"Preview">): string[] {
  const said = changes.map((change) => {
    if (change.type === "version") return `${change.app} goes from ${change.from} to ${change.to}`;
    if (change.type !== "definition") return undefined;
    return `${change.app} gets another definition of the same version`;
  });
  return plan.notes.filter((note) => !said.includes(note));
}

export function describePlan({ plan, changes }: Schema<"Preview">, title: TitleOf): Line[] {
  const line = (change: Schema<"Change">) => describeChange(change, "asked", title);
  const installs = plan.levels.flat().map((app) => {
    const users = plan.bindings.filter(({ provider }) => provider === app).map((by) => by.app);
    const later = [...new Set(users)].filter((user) => plan.levels.flat().includes(user));
    const added = changes.find((change) => change.type === "added" && change.app === app);
    const install = line(added ?? { type: "added", app });
    return later.length > 0 ? { ...install, detail: `For ${listed(later.map(title))}` } : install;
  });
  const others = changes.filter((change) => !IN_PLAN.includes(change.type));
  const adjusted = plan.reconfigure.filter(
    (app) => !others.some((change) => "app" in change && change.app === app),
  );
  const adjustment: Line = {
    icon: "restart",
    tone: "neutral",
    text: `Adjust ${listed(adjusted.map(title))} to match`,
    detail: "This may take a restart",
  };
  return [
    ...plan.removals.map((app) => line({ type: "removed", app })),
    ...installs,
    ...plan.unbindings.map(({ app, integration, provider }) =>
      line({ type: "providers", app, integration, from: [provider], to: [] }),
    ),
    ...plan.bindings.map(({ app, integration, provider }) =>
      line({ type: "providers", app, integration, from: [], to: [provider] }),
    ),
    ...others.map(line),
    ...(adjusted.length > 0 ? [adjustment] : []),
  ];
}
