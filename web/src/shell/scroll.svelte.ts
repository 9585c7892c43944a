/**
 * What was asked for far down a page shows its progress at the top. This goes there whenever
 * `running` gives another operation's id, for as long as the calling component lives.
 */
export function scrollUpFor(running: () => number | undefined): void {
  const id = $derived.by(running);
  $effect(() => {
    if (id !== undefined) document.querySelector("main")?.scrollTo({ top: 0 });
  });
}
