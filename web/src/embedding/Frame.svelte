<!-- @component One app's frame, from its first load until it is closed or sent somewhere else. -->
<script lang="ts">
  import { untrack } from "svelte";
  import Spinner from "../ui/Spinner.svelte";
  import { standInAsParent } from "./bootstrap/parent.ts";
  import { type App, entrance, originOf } from "./entrance.ts";
  import Hindered from "./Hindered.svelte";
  import { prefixOf, shownPath } from "./paths.ts";
  import { type Tab, tabs, visit } from "./tabs.svelte.ts";
  import { register } from "./worker/registrations.ts";

  /** What an app can do in a tab of its own, and in a frame only if that is passed on. */
  const FEATURES = [
    "autoplay",
    "clipboard-read",
    "clipboard-write",
    "cross-origin-isolated",
    "fullscreen",
  ];
  const FOLLOW_MS = 200;

  const { app, tab }: { app: App; tab: Tab } = $props();

  // Fixed for the frame's life: a new `src` would load the app again.
  const { name, needsWorker, globals, src, allow } = untrack(() => ({
    name: app.name,
    needsWorker: app.embedding.needsWorker,
    globals: app.embedding.origin === "shared" ? app.embedding.parentGlobals : [],
    src: entrance(app, tab.path, visit()),
    allow: FEATURES.map((feature) => `${feature} ${originOf(app, visit())}`).join("; "),
  }));
  const ready = needsWorker ? register(name) : undefined;

  let element = $state<HTMLIFrameElement>();
  let hasLoaded = $state(false);

  /** Polled, because no event tells of `pushState` in every browser. */
  function follow() {
    // There is none to see on another origin.
    const address = element?.contentDocument?.URL;
    const path = address && shownPath(name, new URL(address), needsWorker);
    if (path && path !== tab.path) tabs.move(tab, path);
  }

  $effect(() => {
    if (tab !== tabs.current || !hasLoaded) return;
    const timer = setInterval(follow, FOLLOW_MS);
    return () => clearInterval(timer);
  });
</script>

{#await ready then}
  <iframe
    bind:this={element}
    title={app.displayName}
    data-app={name}
    data-prefix={needsWorker ? prefixOf(name) : undefined}
    {@attach (frame: HTMLIFrameElement) => standInAsParent(frame, globals)}
    {allow}
    {src}
    onload={() => (hasLoaded = true)}
  ></iframe>
  {#if !hasLoaded}<div class="waiting"><Spinner label="Opening {app.displayName}" /></div>{/if}
{:catch}
  <Hindered {app} obstacle="no-worker" path={tab.path} />
{/await}

<style>
  iframe {
    display: block;
    width: 100%;
    height: 100%;
    border: 0;
  }
  .waiting {
    position: absolute;
    top: 50%;
    left: 50%;
    color: var(--muted);
    animation: appear 0.2s 0.3s backwards;
  }
</style>
