import { expect, test } from "vitest";
import { prepending, shimElement } from "./inject.ts";

async function through(page: Buffer, chunkSize: number): Promise<Buffer> {
  const source = new ReadableStream<Uint8Array>({
    start(stream) {
      for (let at = 0; at < page.length; at += chunkSize) {
        stream.enqueue(page.subarray(at, at + chunkSize));
      }
      stream.close();
    },
  });
  return Buffer.from(await new Response(source.pipeThrough(prepending("|"))).arrayBuffer());
}

test.each([
  "<!DOCTYPE html>|<html><script></script>",
  "\xEF\xBB\xBF\n<!-- a > b --><!doctype html>|\n<!-- c --><p>caf\xE9\x80",
  '<?xml version="1.0"?><!DOCTYPE html PUBLIC "x">|<html>',
  "|<html><!doctype html>",
  "|text",
  "|<!-- never closed",
  "|",
])("%j, however it is cut up", async (expected) => {
  const page = Buffer.from(expected.replace("|", ""), "latin1");
  for (const size of [1, 7, 1000]) {
    expect((await through(page, size)).toString("latin1")).toBe(expected);
  }
});

test("the start of a page is passed on before its end has come", async () => {
  const { readable, writable } = prepending("|");
  void writable.getWriter().write(Buffer.from("<!doctype html><p>"));
  const { value } = await readable.getReader().read();
  expect(new TextDecoder().decode(value)).toBe("<!doctype html>");
});

test.each([
  [null, undefined],
  ["style-src 'nonce-a'; script-src 'self'", undefined],
  ["default-src 'nonce-a'; script-src 'strict-dynamic' 'nonce-b+/='", "b+/="],
  ["default-src 'nonce-a'", "a"],
  [`script-src 'nonce-"><img>'`, undefined],
])("under the policy %j the nonce is %j", (policy, nonce) => {
  expect(/ nonce="(.*)"/.exec(shimElement(policy))?.[1]).toBe(nonce);
});
