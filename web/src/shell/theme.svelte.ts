export type Theme = "system" | "light" | "dark";

/** A cookie, so that the agent's sign-in pages, which have no script, follow it too. */
const COOKIE = "bloud_theme";
const LIFETIME_SECONDS = 400 * 24 * 60 * 60;

function stored(): Theme {
  const cookies = document.cookie.split("; ");
  const themes = ["light", "dark"] as const;
  return themes.find((theme) => cookies.includes(`${COOKIE}=${theme}`)) ?? "system";
}

let current = $state(stored());

/** This browser's theme. */
export const theme = {
  get value(): Theme {
    return current;
  },
  set value(chosen: Theme) {
    current = chosen;
    document.cookie = `${COOKIE}=${chosen}; Path=/; Max-Age=${LIFETIME_SECONDS}; SameSite=Lax`;
  },
};
