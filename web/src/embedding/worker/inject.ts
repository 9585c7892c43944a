import { SCRIPTS } from "../paths.ts";

/** What has to come first: a byte order mark, an XML declaration, comments, and the doctype. */
const PREAMBLE = /^(?:\xEF\xBB\xBF)?(?:\s|<\?[^>]*>|<!--(?:(?!-->)[^])*-->)*(<!doctype[^>]*>)?/i;

/** The shim's element, with the nonce that the page's content security policy asks for. */
export function shimElement(policy: string | null): string {
  const rules = policy?.split(/[;,]/) ?? [];
  const rule = ["script-src-elem", "script-src", "default-src"]
    .map((name) => rules.find((rule) => rule.trim().split(/\s/)[0] === name))
    .find(Boolean);
  const nonce = /'nonce-([\w+/=-]+)'/.exec(rule ?? "")?.[1];
  return `<script src="${SCRIPTS}/shim.js"${nonce ? ` nonce="${nonce}"` : ""}></script>`;
}

/** Puts `element` in front of all that a page holds. It works on bytes, so their encoding stays. */
export function prepending(element: string): TransformStream<Uint8Array, Uint8Array> {
  let start: Uint8Array | undefined = new Uint8Array();

  function release(output: TransformStreamDefaultController<Uint8Array>, isAll: boolean) {
    if (!start) return;
    const text = new TextDecoder("latin1").decode(start);
    const { 0: preamble = "", 1: doctype } = PREAMBLE.exec(text) ?? [];
    const end = preamble.length;
    const mayGoOn = !doctype && /^(\xEF\xBB?$|<?$|<[!?])/.test(text.slice(end));
    if (mayGoOn && !isAll) return;
    output.enqueue(start.slice(0, end));
    output.enqueue(new TextEncoder().encode(element));
    output.enqueue(start.slice(end));
    start = undefined;
  }

  return new TransformStream({
    transform(chunk, output) {
      if (!start) {
        output.enqueue(chunk);
        return;
      }
      const joined = new Uint8Array(start.length + chunk.length);
      joined.set(start);
      joined.set(chunk, start.length);
      start = joined;
      release(output, false);
    },
    flush: (output) => release(output, true),
  });
}
