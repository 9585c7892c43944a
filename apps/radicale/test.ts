import { randomUUID } from "node:crypto";

import { criticalErrors, expect, test } from "../../integration/lib/app-test";
import { OWNER, PASSWORD, ensureUser } from "../../integration/lib/people";

const HOST = "http://localhost:8080";
const PRINCIPAL = '<propfind xmlns="DAV:"><prop><current-user-principal/></prop></propfind>';
const EVENT = [
  ...["BEGIN:VCALENDAR", "VERSION:2.0", "PRODID:test", "BEGIN:VEVENT", "UID:dentist"],
  ...["DTSTAMP:20260101T000000Z", "DTSTART:20260302T090000Z", "SUMMARY:Dentist"],
  ...["END:VEVENT", "END:VCALENDAR", ""],
].join("\r\n");

/** A CalDAV client. Node's `fetch` keeps no cookies. */
function client(username: string, password = PASSWORD) {
  const headers = { Authorization: `Basic ${btoa(`${username}:${password}`)}`, Depth: "0" };
  return (method: string, path: string, body?: string) =>
    fetch(HOST + path, { method, headers, body });
}

test.describe("radicale", () => {
  test("takes the Bloud password in its frame, and makes a calendar", async ({
    openApp,
    resourceErrors,
  }) => {
    const frame = await openApp();
    const login = frame.locator("#loginscene");
    await login.locator("[data-name=user]").fill(OWNER.username);
    await login.locator("[data-name=password]").fill(OWNER.password);
    await login.getByRole("button").click();

    const title = `Holidays ${randomUUID()}`;
    await frame.locator("#collectionsscene [data-name=new]").click();
    const form = frame.locator("#createcollectionscene");
    await form.locator("[data-name=displayname]").fill(title);
    await form.locator("[data-name=submit]").click();
    await expect(frame.getByRole("heading", { name: title })).toBeVisible();

    // The published release, unlike the stand-in, asks whether it needs a password and can share.
    const isProbe = ({ url, message }: { url: string; message: string }) =>
      (url.endsWith("/embed/radicale/") && message.includes("401")) ||
      (url.includes("/.sharing/") && message.includes("404"));
    const allowsProbe = process.env.BLOUD_SANDBOX_IMAGES === "real";
    const errors = criticalErrors(resourceErrors);
    expect(errors.filter((error) => !(allowsProbe && isProbe(error)))).toEqual([]);
  });

  test("leads a client with no cookies to its own collections, and no further", async ({
    api,
    appName,
    embedPath,
  }) => {
    await api.ensureAppRunning(appName);
    ensureUser("imani");
    const imani = client("imani");
    for (const service of ["caldav", "carddav"]) {
      const found = await imani("PROPFIND", `/.well-known/${service}`, PRINCIPAL);
      expect(found.url).toBe(HOST + embedPath);
      expect(await found.text()).toContain(`${embedPath}imani/`);
    }

    const calendar = `${embedPath}imani/${randomUUID()}/`;
    const event = `${calendar}dentist.ics`;
    expect((await imani("MKCALENDAR", calendar)).status).toBe(201);
    expect((await imani("PUT", event, EVENT)).status).toBe(201);
    expect(await (await client("IMANI")("GET", event)).text()).toContain("SUMMARY:Dentist");

    const [nobody, mistaken, other] = await Promise.all([
      fetch(HOST + event),
      client("imani", "not her password")("GET", event),
      client(OWNER.username)("GET", event),
    ]);
    expect(nobody.headers.get("WWW-Authenticate")).toMatch(/^Basic /);
    expect([nobody.status, mistaken.status, other.status]).toEqual([401, 401, 403]);
  });
});
