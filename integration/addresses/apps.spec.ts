// The bundled apps at each kind of address. Each test sets the address that it needs.
import { type FrameLocator, type Page, expect, test } from "@playwright/test";

import { expectActual, expectMiniflux, expectQbittorrent } from "../lib/apps";
import { LAN_ADDRESS, NAME, withDevice } from "../lib/device";
import { appFrame, inFrame } from "../lib/frames";
import { bloud, run } from "../lib/machine";
import { ensureOwner } from "../lib/people";
import { criticalErrors } from "../lib/watch";

const APPS = ["miniflux", "qbittorrent", "actual-budget"];
const HTTP = `http://${NAME}:8080`;
const HTTPS = `https://${NAME}:8443`;
const BY_IP = `http://${LAN_ADDRESS}:8080`;

test.describe.configure({ timeout: 240_000 });

test.beforeAll(() => {
  ensureOwner();
  bloud("install", "--yes", ...APPS);
});

test.afterAll(() => {
  bloud("address", "localhost", "--https", "off", "--origins", "ports", "--yes");
  bloud("isolate", "--off", ...APPS);
});

function setAddress(https: "off" | "local", origins: "ports" | "subdomains") {
  bloud("address", NAME, "--https", https, "--origins", origins, "--yes");
}

function overHttps() {
  return { url: HTTPS, authority: run("curl", "--fail", "--silent", `${BY_IP}/trust/bloud.crt`) };
}

async function open(page: Page, name: string): Promise<FrameLocator> {
  await page.goto(`/apps/${name}/`);
  return appFrame(page, name);
}

/** Gives the origin of each, and leaves Actual open. */
async function useAll(page: Page, { isIsolated = false } = {}): Promise<string[]> {
  const origins = [];
  for (const [name, use] of [
    ["miniflux", expectMiniflux],
    // On an origin of its own it is one frame deeper: see `bootstrap.parentGlobals`.
    [
      "qbittorrent",
      (frame: FrameLocator) => expectQbittorrent(isIsolated ? frame.frameLocator("iframe") : frame),
    ],
    ["actual-budget", expectActual],
  ] as const) {
    const frame = await open(page, name);
    await use(frame);
    origins.push(await inFrame(frame, () => location.origin));
  }
  return origins;
}

/** From Actual's page, since the other two have policies that would stop the requests themselves. */
async function expectApiOutOfReach(page: Page) {
  const frame = await appFrame(page, "actual-budget");
  const before = bloud("operations", "--json");
  const reached = await frame.locator(":root").evaluate(async (_, dashboard) => {
    const works = (attempt: () => unknown) =>
      Promise.resolve()
        .then(attempt)
        .then(
          () => true,
          () => false,
        );
    const credentials = "include";
    const stop = `${dashboard}/api/apps/miniflux/stop`;
    await works(() => fetch(stop, { method: "POST", mode: "no-cors", credentials }));
    return {
      page: await works(() => parent.document.title),
      api: await works(() => fetch(`${dashboard}/api/auth/me`, { credentials })),
      apiHere: await works(async () => (await fetch("/api/auth/me")).json()),
      itself: await works(async () => (await fetch("/health")).json()),
    };
  }, HTTPS);
  expect(reached).toEqual({ page: false, api: false, apiHere: false, itself: true });
  expect(bloud("operations", "--json")).toBe(before);
}

test("at a plain-HTTP name, two apps open and Actual asks for HTTPS", async () => {
  setAddress("off", "ports");
  await withDevice({ url: HTTP }, async ({ page, errors }) => {
    expect(await page.evaluate(() => "serviceWorker" in navigator)).toBe(false);
    await expectMiniflux(await open(page, "miniflux"));
    await expectQbittorrent(await open(page, "qbittorrent"));

    await page.goto("/apps/actual-budget/");
    await expect(page.getByText("Actual Budget needs HTTPS")).toBeVisible();
    await page.getByRole("link", { name: "How to get HTTPS" }).click();
    await expect(page).toHaveURL("/trust");
    await expect(page.getByRole("main")).toContainText("HTTPS");
    expect(criticalErrors(errors)).toEqual([]);
  });
});

test("over HTTPS with the local authority, all three open", async () => {
  setAddress("local", "ports");
  await expect(withDevice({ url: HTTPS }, () => Promise.resolve())).rejects.toThrow(
    "ERR_CERT_AUTHORITY_INVALID",
  );
  await withDevice(overHttps(), async ({ page, errors }) => {
    expect(await useAll(page)).toEqual([HTTPS, HTTPS, HTTPS]);
    expect(criticalErrors(errors)).toEqual([]);
  });
});

test("by IP address, qBittorrent opens and the others link to the name", async () => {
  setAddress("local", "ports");
  await withDevice({ url: BY_IP }, async ({ page, errors }) => {
    await page.locator('main a[href^="/apps/qbittorrent"]').click();
    await expectQbittorrent(await appFrame(page, "qbittorrent"));
    for (const [path, link] of [
      ["/apps/miniflux/feeds", "Open it there"],
      ["/apps/actual-budget/", "Open over HTTPS"],
    ] as const) {
      await page.goto(path);
      await expect(page.getByRole("link", { name: link })).toHaveAttribute("href", HTTPS + path);
    }
    expect(criticalErrors(errors)).toEqual([]);
  });
});

for (const [origins, pattern] of [
  ["ports", /^https:\/\/bloud\.test:180\d\d$/],
  ["subdomains", /^https:\/\/[a-z-]+\.bloud\.test:8443$/],
] as const) {
  test(`isolated on ${origins}, all three open and cannot use the dashboard`, async () => {
    setAddress("local", origins);
    bloud("isolate", ...APPS);
    await withDevice(overHttps(), async ({ page, errors }) => {
      const found = await useAll(page, { isIsolated: true });
      expect(new Set(found.filter((origin) => pattern.test(origin))).size, found.join()).toBe(3);

      // By now Actual's own service worker would answer for every page of its origin.
      const actual = await appFrame(page, "actual-budget");
      await inFrame(actual, () => navigator.serviceWorker.ready.then(() => true));
      const opened = page.context().waitForEvent("page");
      await page.getByRole("link", { name: "Open in a new tab" }).click();
      const tab = await opened;
      await expectActual(tab);
      expect(await tab.evaluate(() => performance.getEntriesByType("navigation")[0]?.name)).toBe(
        `${found[2] ?? ""}/`,
      );
      expect(criticalErrors(errors)).toEqual([]);

      // No link has one app's origin store another's values.
      const crossed = await tab.goto(`${found[0] ?? ""}/.bloud/open/actual-budget`);
      expect(crossed?.status()).toBe(404);

      await expectApiOutOfReach(page);
    });
  });
}
