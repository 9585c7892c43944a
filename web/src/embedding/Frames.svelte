<!-- @component The open apps. It stays mounted, since a frame that is moved or removed starts over. -->
<script lang="ts">
  import { untrack } from "svelte";
  import { installedApps, isAdmin } from "../api/session.svelte.ts";
  import { router } from "../shell/router.svelte.ts";
  import { setTitle } from "../shell/title.svelte.ts";
  import Button from "../ui/Button.svelte";
  import Empty from "../ui/Empty.svelte";
  import Loaded from "../ui/Loaded.svelte";
  import { obstacle } from "./entrance.ts";
  import Frame from "./Frame.svelte";
  import Hindered from "./Hindered.svelte";
  import { appNamed, tabs, visit } from "./tabs.svelte.ts";
  import { hasWorkers, keepOnly } from "./worker/registrations.ts";

  const shown = $derived(appNamed(tabs.asked));
  const address = $derived(shown && router.path + router.search + router.hash);
  // As text, so that a fresh list of the same apps is no change.
  const withWorkers = $derived(
    installedApps.value?.flatMap((app) => (app.embedding?.needsWorker ? [app.name] : [])).join(),
  );

  tabs.restore();
  $effect(() => tabs.save());
  $effect(() => {
    if (address) untrack(() => shown && tabs.followAddress(shown.name));
  });
  $effect(() => {
    if (address && shown) setTitle(shown.displayName);
  });
  $effect(() => {
    if (withWorkers === undefined || !hasWorkers()) return;
    // An app's frame tries again, and says why if that fails.
    keepOnly(withWorkers.split(",").filter(Boolean)).catch(() => undefined);
  });
  $effect(() => {
    if (installedApps.value && !tabs.all.every((tab) => appNamed(tab.name))) {
      tabs.all = tabs.all.filter((tab) => appNamed(tab.name));
    }
  });
</script>

{#if tabs.asked !== undefined}
  <h1 class="visually-hidden">{shown?.displayName ?? "App"}</h1>
{/if}

{#each tabs.all as tab (tab.name)}
  {@const app = appNamed(tab.name)}
  {#if app && tab.loads > 0}
    {@const hindrance = obstacle(app, visit())}
    <div class="place" inert={tab !== tabs.current}>
      {#if hindrance}
        <Hindered {app} obstacle={hindrance} path={tab.path} />
      {:else}
        {#key `${tab.loads} ${app.url}`}<Frame {app} {tab} />{/key}
      {/if}
    </div>
  {/if}
{/each}

{#if tabs.asked !== undefined && !shown}
  <div class="place missing">
    <Loaded resource={installedApps}>
      <Empty icon="search" title="There is no such app to open">
        {isAdmin()
          ? "It is not installed, or has no page of its own."
          : "It is not installed, or not one of yours. An admin can let you use it."}
        {#snippet action()}<Button href="/">Go home</Button>{/snippet}
      </Empty>
    </Loaded>
  </div>
{/if}

<style>
  .place {
    position: absolute;
    inset: 0;
    display: grid;
    grid-template: minmax(0, 1fr) / minmax(0, 1fr);
    align-items: safe center;
    overflow: auto;
  }
  /* Not `display: none`, under which an app would find its window shrunk to nothing. */
  .place[inert] {
    visibility: hidden;
  }
  .missing {
    padding: var(--space-5);
  }
</style>
