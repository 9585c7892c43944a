import { installedApps, me } from "../api/session.svelte.ts";
import { router } from "../shell/router.svelte.ts";
import { hasPage, type Visit } from "./entrance.ts";
import { ALONE, appPath, pagePath } from "./paths.ts";
import { hasWorkers } from "./worker/registrations.ts";

/** An open app. */
export interface Tab {
  name: string;
  /** Where the app is, as far as the dashboard can see. */
  path: string;
  /** Counts the times that its frame was sent somewhere. A remembered tab has none until it is shown. */
  loads: number;
}

export function visit(): Visit {
  const person = me.value?.username ?? "";
  return { origin: location.origin, isSecure: isSecureContext, hasWorkers: hasWorkers(), person };
}

export function appNamed(name: string | undefined) {
  return installedApps.value?.filter(hasPage).find((app) => app.name === name);
}

/** The open apps of this browser tab. */
class Tabs {
  all = $state<Tab[]>([]);
  /** The app in the address, whether or not there is one by that name. */
  readonly asked = $derived(router.page?.route.layout === "frame" ? router.page.name : undefined);
  readonly current = $derived(this.all.find((tab) => tab.name === this.asked));
  /** Whether the app has the window to itself. */
  readonly isAlone = $derived(this.asked !== undefined && router.query(ALONE) !== null);

  /** Opens the app in the address. Its bare address only brings an open app to the front. */
  followAddress(name: string): void {
    const path = appPath({ pathname: router.path, search: router.search, hash: router.hash });
    const tab = this.current;
    if (!tab) this.all.push({ name, path, loads: 1 });
    else if (path !== "/" && path !== tab.path) Object.assign(tab, { path, loads: tab.loads + 1 });
    else {
      tab.loads ||= 1;
      if (path !== tab.path) this.move(tab, tab.path);
    }
  }

  /** Notes that an app has gone to `path` by itself. */
  move(tab: Tab, path: string): void {
    tab.path = path;
    if (tab !== this.current) return;
    router.navigate(pagePath(tab.name, path, { isAlone: this.isAlone }), { replace: true });
  }

  close(tab: Tab): void {
    const place = this.all.indexOf(tab);
    const next = this.all[place + 1] ?? this.all[place - 1];
    if (tab === this.current) router.navigate(next ? pagePath(next.name, next.path) : "/");
    this.all.splice(place, 1);
  }

  /** Brings back the tabs from before a reload. The address says where its own app is. */
  restore(): void {
    const here = appPath(location);
    this.all = Object.entries(stored()).flatMap(([name, path]) =>
      typeof path === "string" ? [{ name, path: name === this.asked ? here : path, loads: 0 }] : [],
    );
  }

  save(): void {
    const paths = Object.fromEntries(this.all.map(({ name, path }) => [name, path]));
    try {
      sessionStorage.setItem(storageKey(), JSON.stringify(paths));
    } catch {
      // With storage full or forbidden, tabs last until a reload.
    }
  }
}

function storageKey(): string {
  return `bloud:tabs:${visit().person}`;
}

function stored(): object {
  try {
    return Object(JSON.parse(sessionStorage.getItem(storageKey()) ?? "{}")) as object;
  } catch {
    return {};
  }
}

export const tabs = new Tabs();
