import type { Schema } from "../../api/types.ts";

/** An address as its form holds it. */
export interface Draft {
  name: string;
  origins: "automatic" | "subdomains" | "ports";
  https: Schema<"Https">["mode"];
  email: string;
  directory: string;
  root: string;
  challenge: "http" | "dns";
  provider: string;
  /** `NAME=value` lines. Left empty, the provider's stored credentials stay. */
  credentials: string;
  resolvers: string;
}

export function acmeOf({ https }: Schema<"Address">): Schema<"Acme"> | undefined {
  return https.mode === "acme" ? https : undefined;
}

export function draftOf(address: Schema<"Address">): Draft {
  const acme = acmeOf(address);
  return {
    name: address.name,
    origins: "automatic",
    https: address.https.mode,
    email: acme?.email ?? "",
    directory: acme?.directory ?? "",
    root: acme?.root ?? "",
    challenge: acme?.dns ? "dns" : "http",
    provider: acme?.dns?.provider ?? "",
    credentials: "",
    resolvers: acme?.dns?.resolvers?.join(" ") ?? "",
  };
}

export function addressOf(
  draft: Draft,
  credentials: Schema<"DnsCredentials"> | null | undefined,
): Schema<"NewAddress"> {
  const name = draft.name.trim();
  const isChosen = draft.origins !== "automatic" && canHaveSubdomains(name);
  const subdomains = isChosen ? draft.origins === "subdomains" : undefined;
  if (draft.https !== "acme") return { name, subdomains, https: { mode: draft.https } };

  const given = (text: string) => (text.trim() === "" ? undefined : text.trim());
  const resolvers = draft.resolvers.split(/[\s,]+/).filter(Boolean);
  const dns =
    draft.challenge === "dns"
      ? { provider: draft.provider.trim(), credentials, resolvers }
      : undefined;
  const [email, directory, root] = [draft.email, draft.directory, draft.root].map(given);
  return { name, subdomains, https: { mode: "acme", email, directory, root, dns } };
}

export function canHaveSubdomains(name: string): boolean {
  return /\.[^.]/.test(name) && !/\.local\.?$/i.test(name.trim());
}

/** Reads `NAME=value` lines. An error gives only a line's number, as the line may be a secret. */
export function parseVariables(text: string): Record<string, string> {
  const entries = text.split("\n").flatMap((line, index): [string, string][] => {
    if (/^\s*(#|$)/.test(line)) return [];
    const [, name, value] = /^\s*(\w+)\s*=\s*(\S.*?)\s*$/.exec(line) ?? [];
    if (!name || !value) throw new Error(`line ${index + 1} of the credentials is not NAME=value`);
    return [[name, value]];
  });
  return Object.fromEntries(entries);
}

/**
 * The page that helps a device to trust the host at `url`. It is over plain HTTP, which works before
 * the device does. `here` is the present address, which has that port unless it is HTTPS itself.
 */
export function trustUrl(url: string, here: { protocol: string; port: string }): string {
  const { hostname, port } = new URL(url);
  const plainPort = here.protocol === "http:" ? here.port : port && "8080";
  return `http://${hostname}${plainPort && `:${plainPort}`}/trust`;
}
