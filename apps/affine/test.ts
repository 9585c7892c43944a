import { expect, needsPublishedImage, test } from "../../integration/lib/app-test";

test.describe("affine", () => {
  needsPublishedImage("AFFiNE");

  test("has its admin, and has found Bloud's provider", async ({ api, appName, embedPath, request }) => {
    await api.ensureAppRunning(appName);
    const own = new URL((await request.get(`${embedPath}info`)).url()).origin;
    expect((await request.get(`${own}/api/setup/create-admin-user`)).status()).toBe(403);

    const data = { query: "{ serverConfig { initialized oauthProviders } }" };
    await expect
      .poll(async (): Promise<unknown> => (await request.post(`${own}/graphql`, { data })).json())
      .toEqual({ data: { serverConfig: { initialized: true, oauthProviders: ["OIDC"] } } });
  });
});
