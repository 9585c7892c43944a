// The types are those of crates/installer.

export interface Machine {
  model: string | null;
  processor: string | null;
  memory: number | null;
  firmware: "uefi" | "bios";
}

export interface Content {
  label: string | null;
  format: string | null;
  size: number;
}

export interface Disk {
  path: string;
  name: string;
  kind: string;
  size: number;
  serial: string | null;
  contents: Content[];
  obstacle: string | null;
  fingerprint: string;
}

export interface Survey {
  machine: Machine;
  disks: Disk[];
}

export type Step = "partition" | "encrypt" | "format" | "configure" | "install";

export interface Progress {
  state: "running" | "failed" | "installed" | "restarting";
  disk: Disk;
  encrypted: boolean;
  step: Step;
  fraction: number | null;
  log: string[];
  error: string | null;
}

async function send(path: string, body?: object, seconds = 30): Promise<Response> {
  const headers = { "content-type": "application/json" };
  const post = body && { method: "POST", headers, body: JSON.stringify(body) };
  const signal = AbortSignal.timeout(seconds * 1000);
  const response = await fetch(path, { ...post, signal }).catch(() => {
    throw new Error("the machine is not answering");
  });
  if (response.ok) return response;
  const refusal = (await response.json().catch(() => ({}))) as { error?: { message?: string } };
  throw new Error(refusal.error?.message ?? `the machine answered with ${response.status}`);
}

export async function survey(): Promise<Survey> {
  return (await (await send("/api/installer/machine")).json()) as Survey;
}

export async function install({ path, fingerprint }: Disk, passphrase?: string) {
  await send("/api/installer/install", { disk: path, fingerprint, passphrase });
}

export async function restart() {
  await send("/api/installer/restart", {});
}

/** Who answers at this address: the installer, the installed Bloud, or for now nobody. */
export async function look(): Promise<{ progress: Progress | null } | "bloud" | "nobody"> {
  const read = async (path: string): Promise<unknown> => (await send(path, undefined, 4)).json();
  try {
    return { progress: (await read("/api/installer/progress")) as Progress | null };
  } catch {
    return read("/api/setup/status").then(
      () => "bloud",
      () => "nobody",
    );
  }
}
