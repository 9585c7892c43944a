// The service worker and its helpers, against an app that does all that could go wrong.
import { text } from "node:stream/consumers";

import type { FrameLocator, Page } from "@playwright/test";

import { installFixture, removeFixture } from "../lib/fixtures";
import { appFrame, inFrame } from "../lib/frames";
import { criticalErrors, expect, test } from "../lib/test";

test.beforeAll(() => installFixture("rooted"));
test.afterAll(() => {
  removeFixture("rooted");
});
test.afterEach(({ resourceErrors }) => {
  expect(criticalErrors(resourceErrors)).toEqual([]);
});
// Asked for here, so that it watches from the start.
test.beforeEach(({ resourceErrors }) => {
  expect(resourceErrors).toEqual([]);
});

async function open(page: Page, path = "/"): Promise<FrameLocator> {
  await page.goto(`/apps/rooted${path}`);
  const frame = await appFrame(page, "rooted");
  await expectPage(frame, `GET ${path}`);
  return frame;
}

/** The app heard this request, and its module has run once, though another imports it in turn. */
async function expectPage(frame: FrameLocator, heard: string) {
  await expect(frame.getByRole("heading")).toHaveText(heard);
  await expect(frame.locator("body")).toHaveAttribute("data-runs", "+");
}

/** `/api/users` is a route of the agent's too. */
async function expectServed(frame: FrameLocator) {
  const heard = await inFrame(frame, async () => (await fetch("/api/users")).text());
  expect(heard).toBe("GET /api/users");
}

test("an app's requests reach it, whatever their kind", async ({ page }) => {
  const frame = await open(page, "/inbox?page=2");
  const heard = await inFrame(frame, async () => {
    const ask = async (path: string, init?: RequestInit) => (await fetch(path, init)).text();
    const first = (source: EventSource | WebSocket | Worker) =>
      new Promise((resolve) => {
        source.onmessage = (event: MessageEvent) => {
          resolve(event.data);
        };
      });
    return {
      router: location.pathname + location.search,
      post: await ask("/auth/logout", { method: "POST", body: "a=1" }),
      relative: await ask("more"),
      range: await ask("/film", { headers: { range: "bytes=5-" } }),
      redirect: await ask("/redirect?to=/api/users", { method: "PUT", body: "b=2" }),
      secretive: await ask("/redirect?to=/api/health&policy=no-referrer"),
      stream: await first(new EventSource("/events")),
      socket: await first(new WebSocket(`ws://${location.host}/socket`)),
      worker: await first(new Worker("/worker.js")),
      canRegister: "serviceWorker" in navigator,
    };
  });
  expect(heard).toEqual({
    router: "/inbox?page=2",
    post: "POST /auth/logout a=1",
    relative: "GET /more",
    range: "GET /film bytes=5-",
    redirect: "PUT /api/users b=2",
    secretive: "GET /api/health",
    stream: "and no end",
    socket: "/socket",
    worker: "GET /api/from-worker",
    canRegister: false,
  });
  expect(await page.evaluate(() => navigator.serviceWorker.controller)).toBeNull();
});

test("links, redirects, forms and inner frames stay in the app", async ({ page }) => {
  const frame = await open(page);
  await frame.getByRole("link", { name: "Settings" }).click();
  await expectPage(frame, "GET /settings");
  await expect(page).toHaveURL("/apps/rooted/settings");

  await frame.getByRole("link", { name: "Redirect" }).click();
  await expectPage(frame, "GET /auth/login");
  await page.evaluate(() => {
    history.back();
  });
  await expectPage(frame, "GET /settings");
  await frame.getByRole("link", { name: "Start" }).click();
  await expectPage(frame, "GET /");

  await frame.getByLabel("Name").fill("kim");
  await frame.getByLabel("Name").press("Enter");
  await expectPage(frame, "POST /api/users name=kim");

  await inFrame(frame, () => {
    document.body.append(Object.assign(document.createElement("iframe"), { src: "/inner" }));
  });
  await expectPage(frame.frameLocator("iframe"), "GET /inner");
});

test("downloads and new tabs are the app's too", async ({ page, context }) => {
  const frame = await open(page);
  const download = page.waitForEvent("download");
  await frame.getByRole("link", { name: "Download" }).click();
  expect(await text(await (await download).createReadStream())).toBe("GET /download");

  const opened = context.waitForEvent("page");
  await frame.getByRole("link", { name: "Elsewhere" }).click();
  const tab = await opened;
  await expectPage(await appFrame(tab, "rooted"), "GET /elsewhere");
  await expect(tab).toHaveURL("/apps/rooted/elsewhere?bloud-alone");
  await expect(tab.getByRole("navigation")).toHaveCount(0);
});

test("the app's own address works in a browser that has no worker yet", async ({ page }) => {
  await page.goto("/embed/rooted");
  await expectPage(await appFrame(page, "rooted"), "GET /");
});

test("a worker that is stopped or updated goes on serving an open app", async ({
  page,
  context,
}) => {
  const frame = await open(page, "/inbox");
  await frame.getByLabel("Name").fill("unsaved");

  const devtools = await context.newCDPSession(page);
  const states: string[] = [];
  devtools.on("ServiceWorker.workerVersionUpdated", ({ versions }) => {
    states.push(...versions.map((version) => version.runningStatus));
  });
  await devtools.send("ServiceWorker.enable");
  await devtools.send("ServiceWorker.stopAllWorkers");
  await expect.poll(() => states.at(-1)).toBe("stopped");
  await expectServed(frame);

  const replaced = await page.evaluate(async () => {
    const scope = "/embed/rooted/";
    const old = (await navigator.serviceWorker.getRegistration(scope))?.active;
    const ended = new Promise((resolve) => old?.addEventListener("statechange", resolve));
    await navigator.serviceWorker.register("/.bloud/scripts/worker.js?newer", { scope });
    await ended;
    return old?.state;
  });
  expect(replaced).toBe("redundant");
  await expectServed(frame);
  await expect(frame.getByLabel("Name")).toHaveValue("unsaved");

  await frame.getByRole("link", { name: "Settings" }).click();
  await expectPage(frame, "GET /settings");
});

test("a hard reload of the dashboard brings the app back", async ({ page, context }) => {
  const frame = await open(page, "/inbox");
  const devtools = await context.newCDPSession(page);
  await Promise.all([
    page.waitForEvent("load"),
    devtools.send("Page.reload", { ignoreCache: true }),
  ]);
  await expectPage(frame, "GET /inbox");
  await expectServed(frame);
});

test("bootstrap fills the database first, and leaves its version to the app", async ({ page }) => {
  const upgrade = (frame: FrameLocator) =>
    inFrame(frame, async () => {
      const settled = <T>(request: IDBRequest<T>) =>
        new Promise<T>((resolve, reject) => {
          request.onsuccess = () => {
            resolve(request.result);
          };
          request.onerror = reject;
        });
      const opening = indexedDB.open("rooted", 2);
      opening.onupgradeneeded = () => opening.result.createObjectStore("notes");
      const database = await settled(opening);
      const settings = database.transaction("settings", "readwrite").objectStore("settings");
      const url = await settled<unknown>(settings.get("url"));
      await settled(settings.put("stale", "url"));
      database.close();
      return { url, stores: [...database.objectStoreNames] };
    });
  const expected = { url: "http://localhost:8080/embed/rooted", stores: ["notes", "settings"] };
  expect(await upgrade(await open(page))).toEqual(expected);
  expect(await upgrade(await open(page))).toEqual(expected);
});

test("a browser with no service worker is told so", async ({ page }) => {
  await page.addInitScript(() => Reflect.deleteProperty(Navigator.prototype, "serviceWorker"));
  await page.goto("/apps/rooted/");
  await expect(page.getByText("This browser cannot show Rooted")).toBeVisible();
});
