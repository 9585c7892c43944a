// Signs in, refreshes and signs out as an app would, with openid-client checking every answer.
// The Rust test that runs this starts the server, and describes it in the environment.

import assert from "node:assert/strict";
import * as client from "openid-client";

function setting(name: string): string {
  return process.env[name] ?? assert.fail(`${name} is not set`);
}

const appUrl = setting("APP_URL");
const username = setting("USERNAME");

/** As much of a browser as the flow needs: one cookie, and redirects taken one at a time. */
class Browser {
  #cookie = "";

  /** Where `url` sends the browser. */
  async follow(url: URL, form?: Record<string, string>): Promise<URL> {
    const response = await fetch(url, {
      redirect: "manual",
      headers: { accept: "text/html", cookie: this.#cookie },
      ...(form && { method: "POST", body: new URLSearchParams(form) }),
    });
    this.#cookie = response.headers.getSetCookie()[0]?.split(";")[0] ?? this.#cookie;
    const location = response.headers.get("location");
    assert.ok(location, `${url.pathname}: ${String(response.status)} ${await response.text()}`);
    return new URL(location, url);
  }

  /** Follows `url` to a page that wants the password, types it, and goes on to the app. */
  async typePassword(url: URL, expectedPage: string): Promise<URL> {
    const page = await this.follow(url);
    assert.equal(page.pathname, expectedPage);
    const next = page.searchParams.get("next") ?? "";
    return this.follow(await this.follow(page, { username, password: setting("PASSWORD"), next }));
  }
}

async function authorizationRequest(config: client.Configuration, more?: Record<string, string>) {
  const checks = {
    pkceCodeVerifier: client.randomPKCECodeVerifier(),
    expectedState: client.randomState(),
    expectedNonce: client.randomNonce(),
    maxAge: 300,
  };
  const url = client.buildAuthorizationUrl(config, {
    redirect_uri: `${appUrl}/callback`,
    scope: "openid profile email",
    code_challenge: await client.calculatePKCECodeChallenge(checks.pkceCodeVerifier),
    code_challenge_method: "S256",
    state: checks.expectedState,
    nonce: checks.expectedNonce,
    ...more,
  });
  return { url, redeem: (callback: URL) => client.authorizationCodeGrant(config, callback, checks) };
}

async function run(authentication: client.ClientAuth): Promise<void> {
  const issuer = new URL(setting("ISSUER"));
  const config = await client.discovery(issuer, setting("CLIENT_ID"), undefined, authentication, {
    // eslint-disable-next-line @typescript-eslint/no-deprecated -- marked so only to stand out
    execute: [client.allowInsecureRequests, client.enableNonRepudiationChecks],
  });
  const browser = new Browser();

  const first = await authorizationRequest(config);
  const tokens = await first.redeem(await browser.typePassword(first.url, "/auth/login"));
  const claims = tokens.claims();
  assert.ok(claims && tokens.refresh_token);
  assert.equal(claims.preferred_username, username);
  const profile = await client.fetchUserInfo(config, tokens.access_token, claims.sub);
  assert.deepEqual(profile.groups, ["admins"]);

  const again = await authorizationRequest(config, { prompt: "login" });
  const callback = await browser.typePassword(again.url, "/auth/confirm");
  assert.equal((await again.redeem(callback)).claims()?.sub, claims.sub);
  await assert.rejects(again.redeem(callback), { error: "invalid_grant" });

  const renewed = await client.refreshTokenGrant(config, tokens.refresh_token);
  assert.ok(renewed.id_token && renewed.refresh_token);
  assert.notEqual(renewed.refresh_token, tokens.refresh_token);
  await client.fetchUserInfo(config, renewed.access_token, claims.sub);

  const logout = client.buildEndSessionUrl(config, {
    id_token_hint: renewed.id_token,
    post_logout_redirect_uri: `${appUrl}/`,
    state: "bye",
  });
  assert.equal((await browser.follow(logout)).href, `${appUrl}/?state=bye`);
  await assert.rejects(client.fetchUserInfo(config, renewed.access_token, claims.sub), { status: 401 });
  await assert.rejects(client.refreshTokenGrant(config, renewed.refresh_token), { error: "invalid_grant" });
  const silent = await authorizationRequest(config, { prompt: "none" });
  await assert.rejects(silent.redeem(await browser.follow(silent.url)), { error: "login_required" });
}

await run(client.ClientSecretBasic(setting("CLIENT_SECRET")));
await run(client.ClientSecretPost(setting("CLIENT_SECRET")));
console.log("signed in, refreshed and signed out");
