import { api, data } from "../../api/client.ts";
import type { Schema } from "../../api/types.ts";

export type User = Schema<"UserView">;
export type Rule = Schema<"AccessRule">;

/** The group that comes with the role. */
export const ADMINS = "admins";

/** Who there is, and who may use what. */
export interface Household {
  users: User[];
  invitations: Schema<"Invitation">[];
  rules: Rule[];
  /** Every group that a person, an invitation or an app names, but for `admins`. */
  groups: string[];
}

export interface HouseholdProps {
  household: Household;
  reload: () => Promise<void>;
}

export async function loadHousehold(): Promise<Household> {
  const [{ users }, { invitations }, { apps }] = await Promise.all([
    data(api.GET("/api/users")),
    data(api.GET("/api/invitations")),
    data(api.GET("/api/access")),
  ]);
  // An app's own `required_groups` may be in any case, and are compared without it.
  const rules = apps.map((rule) => ({
    ...rule,
    groups: rule.groups.map((group) => group.toLowerCase()),
  }));
  const named = new Set([...users, ...invitations, ...rules].flatMap(({ groups }) => groups));
  named.delete(ADMINS);
  return { users, invitations, rules, groups: [...named].sort() };
}

export function mayUse(user: User, rule: Rule): boolean {
  const isInGroup = rule.groups.some((group) => user.groups.includes(group));
  return user.role === "admin" || rule.groups.length === 0 || isInGroup;
}
