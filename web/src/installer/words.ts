import type { Content, Disk } from "./api.ts";

const FORMATS: Record<string, string> = {
  BitLocker: "encrypted by Windows",
  LVM2_member: "LVM",
  crypto_LUKS: "encrypted",
  exfat: "exFAT",
  linux_raid_member: "part of a RAID",
  ntfs: "NTFS",
  vfat: "FAT",
  zfs_member: "part of a ZFS pool",
};

/** In the decimal units that are printed on a disk. */
export function capacity(bytes: number): string {
  if (bytes >= 999.5e9) return `${Number((bytes / 1e12).toFixed(1))}\u00a0TB`;
  if (bytes >= 999.5e6) return `${Math.round(bytes / 1e9)}\u00a0GB`;
  return `${Math.ceil(bytes / 1e6)}\u00a0MB`;
}

export function title(disk: Disk): string {
  return `${disk.name}, ${capacity(disk.size)}`;
}

export function describe({ label, format, size }: Content): string {
  const kind = format ? (FORMATS[format] ?? format) : "unknown format";
  return `${label ?? "a volume with no name"} (${kind}, ${capacity(size)})`;
}

/** One line on what a disk is, and on what it holds or why it cannot be chosen. */
export function summary({ kind, path, obstacle, contents }: Disk): string {
  const [largest, ...others] = contents.toSorted((a, b) => b.size - a.size);
  const more = others.length > 0 ? ` and ${others.length} more` : "";
  const state = obstacle ?? (largest ? `holds ${describe(largest)}${more}` : "looks empty");
  return `${kind} at ${path}. It ${state}.`;
}
