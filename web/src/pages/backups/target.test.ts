import { expect, test } from "vitest";
import { type Draft, draftOf, requestOf } from "./target.ts";

const BLANK = draftOf({ target: "/home/bloud/_backups", isDefaultTarget: true }, false);
const asked = (draft: Partial<Draft>) => requestOf({ ...BLANK, ...draft });

test.each([
  "/mnt/my disk/bloud",
  "sftp://me@nas/srv/b",
  "sftp://me@home.example@nas:2222/~/b",
  "sftp://me@[::1]:23/srv/b",
  "s3:http://nas:9000/bucket/folder",
])("the form for %s gives the same place again", (target) => {
  expect(requestOf(draftOf({ target, isDefaultTarget: false }, false)).target).toBe(target);
});

test.each([
  [" nas ", "backups ", "sftp://me@nas/~/backups"],
  ["SFTP://nas:2222/", "~/backups", "sftp://me@nas:2222/~/backups"],
  ["fd00::22", "/srv/b", "sftp://me@[fd00::22]/srv/b"],
])("the SFTP server %j and the folder %j are %s", (server, folder, target) => {
  expect(asked({ kind: "sftp", sftp: { server, user: " me", folder } })).toEqual({ target });
});

test.each(["b/c", "/b/c", " s3://b/c "])("the bucket %j is found at its endpoint", (bucket) => {
  const s3 = { server: "https://s3.example/", bucket, keyId: "id", secret: "hush" };
  expect(asked({ kind: "s3", s3 })).toEqual({
    target: "s3:https://s3.example/b/c",
    accessKeyId: "id",
    secretAccessKey: "hush",
  });
});

test("what was typed into a field that is now hidden is not sent", () => {
  const typed = { folder: "/mnt/b", key: "ABCD", s3: { ...BLANK.s3, secret: "hush" } };
  expect(asked({ ...typed, kind: "folder" })).toEqual({ target: "/mnt/b" });
  expect(asked({ ...typed, kind: "default", isExisting: true })).toEqual({ key: "ABCD" });
});
