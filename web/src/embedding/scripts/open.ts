/** Runs in `/.bloud/open/NAME`, on the app's origin: prepares the browser, and goes on to the app. */
import { write } from "../bootstrap/database.ts";
import { type Opening, readFragment } from "../bootstrap/opening.ts";
import { standInAsParent } from "../bootstrap/parent.ts";
import { beginSignIn } from "../bootstrap/sign-in.ts";
import { SCRIPTS } from "../paths.ts";

async function prepare(opening: Opening, person: string | null): Promise<string | undefined> {
  if (opening.hasOwnOrigin && "serviceWorker" in navigator) {
    // A browser that refuses this worker refuses the app's too.
    await navigator.serviceWorker
      .register(`${SCRIPTS}/shield.js`, { scope: "/.bloud/" })
      .catch(() => undefined);
  }
  if (opening.database) await write(opening.database);
  return opening.signIn ? beginSignIn(opening.root, opening.signIn, person) : undefined;
}

/** The dashboard cannot be the parent that an app on another origin expects, so this page is. */
function enclose({ parentGlobals, title }: Opening, src: string): void {
  const frame = Object.assign(document.createElement("iframe"), { title, src });
  frame.style.cssText = "position: fixed; inset: 0; width: 100%; height: 100%; border: 0";
  standInAsParent(frame, parentGlobals);
  document.body.replaceChildren(frame);
  document.body.hidden = false;
}

const opening = JSON.parse(document.body.dataset.opening ?? "") as Opening;
const { path, person } = readFragment(location.hash);
const app = location.origin + opening.root + path;
const needsParent = opening.parentGlobals.length > 0 && opening.hasOwnOrigin && parent !== window;

prepare(opening, person).then(
  (provider) =>
    needsParent ? enclose(opening, provider ?? app) : location.replace(provider ?? app),
  (error: unknown) => {
    document.querySelector("output")?.append(error instanceof Error ? error.message : "");
    document.querySelector("a")?.setAttribute("href", app);
    document.body.hidden = false;
  },
);
