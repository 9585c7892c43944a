/** Where backups go: the form's fields, and the one line that the agent takes. */

import type { Schema } from "../../api/types.ts";

export type Kind = "folder" | "sftp" | "s3" | "default";

export interface Draft {
  kind: Kind;
  folder: string;
  sftp: { server: string; user: string; folder: string };
  s3: { server: string; bucket: string; keyId: string; secret: string };
  /** Whether backups are there already, which `key` opens. */
  isExisting: boolean;
  key: string;
}

type Place = Pick<Schema<"BackupStatus">, "target" | "isDefaultTarget">;

export function kindOf({ target, isDefaultTarget }: Place): Kind {
  if (isDefaultTarget) return "default";
  return target.startsWith("sftp:") ? "sftp" : target.startsWith("s3:") ? "s3" : "folder";
}

/** The form for the present place. Nobody opens it to choose the default one again. */
export function draftOf(place: Place, isExisting: boolean): Draft {
  const kind = kindOf(place);
  const [, user = "", host = "", path = ""] =
    /^sftp:\/\/([^/]+)@([^/@]+)(?:\/(?=~\/))?(.*)$/.exec(place.target) ?? [];
  const [, server = "", bucket = ""] = /^s3:(\w+:\/\/[^/]+)\/(.*)$/.exec(place.target) ?? [];
  return {
    kind: kind === "default" ? "folder" : kind,
    folder: kind === "folder" ? place.target : "",
    sftp: { server: host, user, folder: path },
    s3: { server, bucket, keyId: "", secret: "" },
    isExisting,
    key: "",
  };
}

export function requestOf({ kind, folder, sftp, s3, isExisting, key }: Draft): Schema<"NewTarget"> {
  const opening = isExisting ? { key } : {};
  switch (kind) {
    case "default":
      return opening;
    case "folder":
      return { ...opening, target: folder.trim() };
    case "sftp":
      return { ...opening, target: sftpTarget(sftp) };
    case "s3":
      return {
        ...opening,
        target: s3Target(s3),
        accessKeyId: s3.keyId,
        secretAccessKey: s3.secret,
      };
  }
}

function sftpTarget({ server, user, folder }: Draft["sftp"]): string {
  const host = server.trim().replace(/^(sftp|ssh):\/\/|\/$/gi, "");
  // Without brackets, the end of an IPv6 address would be read as a port.
  const isBareAddress = /^[^[]*:.*:/.test(host);
  const path = folder.trim().replace(/^(~\/)?(?!\/)/, "/~/");
  return `sftp://${user.trim()}@${isBareAddress ? `[${host}]` : host}${path}`;
}

function s3Target({ server, bucket }: Draft["s3"]): string {
  return `s3:${server.trim().replace(/\/$/, "")}/${bucket.trim().replace(/^(s3:\/)?\//i, "")}`;
}
