import { type APIRequestContext, test as base } from "@playwright/test";

import { Api } from "./api";
import { OWNER, ensureOwner } from "./people";
import { type ResourceError, watch } from "./watch";

export { expect } from "@playwright/test";
export { criticalErrors } from "./watch";

type Session = Awaited<ReturnType<APIRequestContext["storageState"]>>;

interface Fixtures {
  api: Api;
  /** What has gone wrong so far in the pages of `context`. */
  resourceErrors: ResourceError[];
}

/** Playwright's `test`, signed in as the owner. The session is shared: do not sign out of it. */
export const test = base.extend<Fixtures, { ownerSession: Session }>({
  ownerSession: [
    async ({ playwright }, use, { project }) => {
      ensureOwner();
      const request = await playwright.request.newContext({ baseURL: project.use.baseURL });
      await request.post("/auth/login", { data: OWNER, failOnStatusCode: true });
      await use(await request.storageState());
      await request.dispose();
    },
    { scope: "worker" },
  ],
  storageState: ({ ownerSession }, use) => use(ownerSession),
  api: ({ request }, use) => use(new Api(request)),
  resourceErrors: ({ context }, use) => use(watch(context)),
});
