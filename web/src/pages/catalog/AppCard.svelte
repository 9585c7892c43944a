<script lang="ts">
  import type { Schema } from "../../api/types.ts";
  import { titleOf } from "../../operations/apps.ts";
  import Picture from "../../operations/Picture.svelte";
  import { queue } from "../../operations/queue.svelte.ts";
  import Badge from "../../ui/Badge.svelte";
  import Icon from "../../ui/Icon.svelte";
  import { sectionOf, SECTIONS } from "./search.ts";

  const { app }: { app: Schema<"CatalogApp"> } = $props();
  const isInstalling = $derived(
    queue.pending.some(
      ({ request }) => request.action === "install" && request.apps?.includes(app.name),
    ),
  );
</script>

<a href="/catalog/{app.name}">
  <Picture name={app.name} size={64} />
  <div class="text">
    <h3>{titleOf(app.name)}</h3>
    <p class="muted small">{app.description}</p>
  </div>
  <div class="foot">
    <span class="section muted">{SECTIONS[sectionOf(app)]}</span>
    {#if app.catalog}<Badge>From {app.catalog}</Badge>{/if}
    {#if app.status !== "active"}<Badge tone="warning">
        {app.status === "beta" ? "Beta" : "Retiring"}
      </Badge>{/if}
    {#if isInstalling}
      <Badge tone="accent" dot>Installing</Badge>
    {:else if app.installed}
      <Badge tone="success" dot>Installed</Badge>
    {:else}
      {#if app.dataKept}<Badge>Data kept</Badge>{/if}
      {#if app.inCatalog}<span class="get">Get<Icon name="chevron-right" size={16} /></span>{/if}
    {/if}
  </div>
</a>

<style>
  a {
    display: grid;
    grid-template: 1fr auto / auto minmax(0, 1fr);
    gap: var(--space-3) var(--space-4);
    height: 100%;
    padding: var(--space-4);
    border: 1px solid var(--line);
    border-radius: var(--radius-lg);
    background: var(--surface);
    box-shadow: var(--shadow);
    color: inherit;
    text-decoration: none;
    transition:
      box-shadow 0.15s,
      translate 0.15s;
  }
  a:hover {
    box-shadow: var(--shadow-lg);
    translate: 0 -2px;
  }
  .text {
    overflow-wrap: anywhere;
  }
  h3 {
    margin-bottom: var(--space-1);
    font-size: var(--text-lg);
  }
  p {
    display: -webkit-box;
    overflow: hidden;
    -webkit-box-orient: vertical;
    -webkit-line-clamp: 3;
    line-clamp: 3;
  }
  .foot {
    display: flex;
    grid-column: 1 / -1;
    align-items: center;
    gap: var(--space-2);
    min-height: 2.375rem;
    padding-top: var(--space-3);
    border-top: 1px solid var(--line);
    font-size: var(--text-sm);
  }
  .section {
    flex: 1;
  }
  .get {
    display: flex;
    align-items: center;
    color: var(--accent);
    font-weight: 600;
  }
</style>
