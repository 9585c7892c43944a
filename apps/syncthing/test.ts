import { criticalErrors, expect, test } from "../../integration/lib/app-test";
import { run } from "../../integration/lib/machine";
import { PASSWORD, ensureUser } from "../../integration/lib/people";

test.describe("syncthing", () => {
  test("opens with no login and no notice, and adds a folder", async ({
    openApp,
    resourceErrors,
  }) => {
    const frame = await openApp();
    await expect(frame.getByRole("heading", { name: "This Device" })).toBeVisible();

    const label = `Letters ${String(Date.now())}`;
    await frame.getByRole("button", { name: "Add Folder" }).click();
    await frame.locator("#folderLabel").fill(label);
    await frame.locator("#editFolder").getByRole("button", { name: "Save" }).click();
    await expect(frame.getByRole("button", { name: label })).toContainText(/Unshared/);
    await expect(frame.locator(".panel-danger:visible, .panel-warning:visible")).toHaveCount(0);
    await expect(frame.getByText("GUI Authentication: Set User and Password")).toBeHidden();

    // A 501 there is how Syncthing tells its page that it does not upgrade itself.
    const isUpgradeRefusal = ({ url, message }: { url: string; message: string }) =>
      url.endsWith("/rest/system/upgrade") && message.includes("501");
    expect(criticalErrors(resourceErrors).filter((error) => !isUpgradeRefusal(error))).toEqual([]);
  });

  test("reports nothing, and takes devices on every address", async ({ api, appName }) => {
    await api.ensureAppRunning(appName);
    const config = run("podman", "exec", appName, "cat", "/var/syncthing/config/config.xml");
    expect(config).toContain("<urAccepted>-1<");
    expect(config).toContain("<crashReportingEnabled>false<");
    const listeners = () => run("ss", "--no-header", "--numeric", "--listening", "--tcp", "--udp");
    await expect.poll(listeners).toMatch(/^tcp .* (\*|0\.0\.0\.0):22000 /m);
    await expect.poll(listeners).toMatch(/^udp .* (\*|0\.0\.0\.0):22000 /m);
    expect(listeners().match(/\S+:8384 /g)).toEqual(["127.0.0.1:8384 "]);
  });

  test("is for admins alone", async ({ api, appName, embedPath, playwright }) => {
    await api.ensureAppRunning(appName);
    const guest = await playwright.request.newContext({ storageState: { cookies: [], origins: [] } });
    expect((await guest.get(embedPath)).status()).toBe(401);
    ensureUser("imani");
    const data = { username: "imani", password: PASSWORD };
    await guest.post("/auth/login", { data, failOnStatusCode: true });
    expect((await guest.get(embedPath)).status()).toBe(403);

    const byAnotherName = await guest.get("http://127.0.0.1:8384/", { headers: { Host: "a.test" } });
    expect(await byAnotherName.text()).toContain("Host check error");
    await guest.dispose();
  });
});
