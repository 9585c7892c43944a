/** Presses the sign-in button of an app that has no address at which a sign-in begins. */
import type { Schema } from "../../api/types.ts";
import { forgetSession, hasSession } from "./database.ts";

/** The provider's address to go to, unless `person` is signed in to the app already. */
export async function beginSignIn(
  root: string,
  { path, body, redirect, session }: Schema<"BrowserSignIn">,
  person: string | null,
): Promise<string | undefined> {
  // A family shares browsers, and the app's session outlasts Bloud's.
  const holder = `bloud:signed-in:${session.database}`;
  const isTheirs = person === null || localStorage.getItem(holder) === person;
  if (isTheirs && (await hasSession(session))) return undefined;

  await forgetSession(session);
  if (person !== null) localStorage.setItem(holder, person);
  const response = await fetch(location.origin + root + path, {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify(body),
  });
  if (!response.ok) throw new Error(`the app answered a sign-in with status ${response.status}`);
  return addressAt(await response.json(), redirect);
}

/** The web address in `answer` under keys such as `data.url`. */
export function addressAt(answer: unknown, keys: string): string {
  const found = keys
    .split(".")
    .reduce<unknown>((value, key) => Reflect.get(Object(value) as object, key), answer);
  if (typeof found === "string" && /^https?:\/\//.test(found)) return found;
  throw new Error(`the app's answer to a sign-in has no address in ${keys}`);
}
