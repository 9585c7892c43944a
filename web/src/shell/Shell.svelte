<!-- @component What surrounds every page once someone is signed in. -->
<script lang="ts">
  import { connection } from "../api/connection.svelte.ts";
  import { isAdmin, keepSessionFresh, me } from "../api/session.svelte.ts";
  import Frames from "../embedding/Frames.svelte";
  import { tabs } from "../embedding/tabs.svelte.ts";
  import TabStrip from "../embedding/TabStrip.svelte";
  import Activity from "../operations/Activity.svelte";
  import Loaded from "../ui/Loaded.svelte";
  import Spinner from "../ui/Spinner.svelte";
  import Navigation from "./Navigation.svelte";
  import Outlet from "./Outlet.svelte";
  import { router } from "./router.svelte.ts";

  keepSessionFresh();

  const isFramed = $derived(router.page?.route.layout === "frame");
  // A frame's own navigation changes the path too, and must not take the focus out of it.
  const place = $derived(isFramed ? `app ${router.page?.name ?? ""}` : router.path);

  let main: HTMLElement;
  let shownPlace: string | undefined;
  $effect(() => {
    if (shownPlace !== undefined && shownPlace !== place) {
      main.scrollTo(0, 0);
      main.focus({ preventScroll: true });
    }
    shownPlace = place;
  });

  function skip(event: Event) {
    event.preventDefault();
    main.focus();
  }
</script>

<div class="shell">
  <a class="skip" href="#content" onclick={skip}>Skip to content</a>
  {#if !tabs.isAlone}<Navigation isCompact={isFramed} />{/if}
  <div class="stage">
    <div role="status">
      {#if connection.isLost && me.value}
        <p class="lost"><Spinner /> Bloud is not answering. Trying again…</p>
      {/if}
    </div>
    {#if me.value && !tabs.isAlone}<TabStrip />{/if}
    <main id="content" tabindex="-1" class:framed={isFramed} bind:this={main}>
      {#if me.value}
        <Outlet />
        <Frames />
      {:else}
        <div class="starting"><Loaded resource={me} /></div>
      {/if}
    </main>
    {#if isAdmin()}<Activity />{/if}
  </div>
</div>

<style>
  .shell {
    display: flex;
    height: 100dvh;
  }
  .stage {
    display: flex;
    flex: 1;
    flex-direction: column;
    min-width: 0;
    min-height: 0;
  }
  main {
    position: relative;
    flex: 1;
    min-height: 0;
    overflow-y: auto;
    outline: none;
  }
  main.framed {
    overflow: hidden;
  }
  .starting {
    max-width: 40rem;
    margin: 15dvh auto 0;
    padding: var(--space-4);
  }
  .lost {
    display: flex;
    align-items: center;
    justify-content: center;
    gap: var(--space-2);
    padding: var(--space-2) var(--space-4);
    background: var(--warning-soft);
    color: var(--warning);
    font-size: var(--text-sm);
    font-weight: 600;
  }
  .skip {
    position: fixed;
    top: var(--space-2);
    left: var(--space-2);
    z-index: 10;
    padding: var(--space-2) var(--space-4);
    border-radius: var(--radius-sm);
    background: var(--surface);
    box-shadow: var(--shadow-lg);
  }
  .skip:not(:focus) {
    translate: 0 -200%;
    box-shadow: none;
  }
  @media (width < 48rem) {
    .shell {
      flex-direction: column-reverse;
    }
  }
</style>
