import type { Component } from "svelte";

/** What a page's component is given. */
export interface PageProps {
  /** The app in the path, or "". */
  name: string;
}

export interface Route {
  pattern: RegExp;
  title: string;
  /** The path of the navigation's entry that it belongs to. */
  section?: string;
  isForAdmins?: boolean;
  /** `bare` has no shell and needs no session. `frame` leaves the room to an app's frame. */
  layout?: "bare" | "frame";
  load?: () => Promise<{ default: Component<PageProps> | Component }>;
}

/** The agent serves the document at the same paths: see `routes/dashboard.rs`. */
const ROUTES: Route[] = [
  {
    pattern: /^\/$/,
    title: "Home",
    section: "/",
    load: () => import("../pages/home/Home.svelte"),
  },
  {
    pattern: /^\/setup$/,
    title: "Set up Bloud",
    layout: "bare",
    load: () => import("../pages/setup/Setup.svelte"),
  },
  { pattern: /^\/apps\/([^/]+)(?:\/.*)?$/, title: "App", layout: "frame" },
  {
    pattern: /^\/catalog$/,
    title: "Catalog",
    section: "/catalog",
    isForAdmins: true,
    load: () => import("../pages/catalog/Catalog.svelte"),
  },
  {
    pattern: /^\/catalog\/([^/]+)$/,
    title: "Install",
    section: "/catalog",
    isForAdmins: true,
    load: () => import("../pages/catalog/Install.svelte"),
  },
  {
    pattern: /^\/import$/,
    title: "Import",
    section: "/catalog",
    isForAdmins: true,
    load: () => import("../pages/import/Import.svelte"),
  },
  {
    pattern: /^\/manage\/([^/]+)$/,
    title: "Manage",
    section: "/",
    isForAdmins: true,
    load: () => import("../pages/manage/Manage.svelte"),
  },
  {
    pattern: /^\/wiring$/,
    title: "Wiring",
    section: "/wiring",
    isForAdmins: true,
    load: () => import("../pages/wiring/Wiring.svelte"),
  },
  {
    pattern: /^\/updates$/,
    title: "Updates",
    section: "/updates",
    isForAdmins: true,
    load: () => import("../pages/updates/Updates.svelte"),
  },
  {
    pattern: /^\/backups$/,
    title: "Backups",
    section: "/backups",
    isForAdmins: true,
    load: () => import("../pages/backups/Backups.svelte"),
  },
  {
    pattern: /^\/history$/,
    title: "History",
    section: "/history",
    isForAdmins: true,
    load: () => import("../pages/history/History.svelte"),
  },
  {
    pattern: /^\/health$/,
    title: "Health",
    section: "/health",
    isForAdmins: true,
    load: () => import("../pages/health/Health.svelte"),
  },
  {
    pattern: /^\/people$/,
    title: "People",
    section: "/people",
    isForAdmins: true,
    load: () => import("../pages/people/People.svelte"),
  },
  {
    pattern: /^\/settings$/,
    title: "Settings",
    section: "/settings",
    isForAdmins: true,
    load: () => import("../pages/settings/Settings.svelte"),
  },
  {
    pattern: /^\/account$/,
    title: "Your account",
    section: "/account",
    load: () => import("../pages/account/Account.svelte"),
  },
];

export function match(path: string): (PageProps & { route: Route }) | undefined {
  for (const route of ROUTES) {
    const found = route.pattern.exec(path);
    if (found) return { route, name: found[1] ?? "" };
  }
  return undefined;
}
