<script lang="ts">
  import { catalog } from "../../api/session.svelte.ts";
  import type { Schema } from "../../api/types.ts";
  import { isBare } from "../../operations/apps.ts";
  import PlanDialog from "../../operations/PlanDialog.svelte";
  import Progress from "../../operations/Progress.svelte";
  import { queue } from "../../operations/queue.svelte.ts";
  import AppIcon from "../../ui/AppIcon.svelte";
  import Badge from "../../ui/Badge.svelte";
  import Button from "../../ui/Button.svelte";
  import Empty from "../../ui/Empty.svelte";
  import { plural } from "../../ui/format.ts";
  import Loaded from "../../ui/Loaded.svelte";
  import Notice from "../../ui/Notice.svelte";

  const { ondone }: { ondone: () => void } = $props();

  /** What a household uses directly. The rest is better chosen in the catalog, which explains it. */
  const isForBeginners = ({ isListed, inCatalog, status, category }: Schema<"CatalogApp">) =>
    isListed && inCatalog && status === "active" && ["productivity", "media"].includes(category);

  const apps = $derived(catalog.value?.apps.filter(isForBeginners) ?? []);
  let ticked = $state<string[]>([]);
  let isReviewing = $state(false);

  const chosen = $derived(
    ticked.filter((name) => apps.some((app) => app.name === name && !app.installed)),
  );
  const running = $derived(queue.pending.find(({ request }) => request.action === "install"));
  const operation = $derived(running ?? queue.about(chosen[0] ?? ""));
  const hasSome = $derived(apps.some((app) => app.installed));
</script>

{#if operation}<Progress {operation} />{/if}
{#if !running}
  {#if isBare()}
    <Notice tone="neutral">
      Does this machine replace another? <a href="/backups?tab=restore">Restore from a backup</a> instead.
    </Notice>
  {/if}
  <Loaded resource={catalog} isEmpty={() => apps.length === 0}>
    <ul class="plain stack">
      {#each apps as app (app.name)}
        <li>
          <label>
            <AppIcon {app} size={44} />
            <span class="text">
              <strong>{app.displayName}</strong>
              <span class="muted small">{app.description}</span>
            </span>
            {#if app.installed}
              <Badge tone="success">Installed</Badge>
            {:else}
              <input type="checkbox" value={app.name} bind:group={ticked} />
            {/if}
          </label>
        </li>
      {/each}
    </ul>
    {#snippet empty()}<Empty icon="catalog" title="The catalog is empty" />{/snippet}
  </Loaded>
  <div class="row">
    {#if chosen.length > 0}
      <Button variant="quiet" onclick={ondone}>Not now</Button>
      <Button variant="primary" onclick={() => (isReviewing = true)}>
        Add {plural(chosen.length, "app")}
      </Button>
    {:else}
      <Button variant={hasSome ? "primary" : "secondary"} onclick={ondone}>
        {hasSome ? "Continue" : "Not now"}
      </Button>
    {/if}
  </div>
{/if}

{#if isReviewing}
  <PlanDialog
    request={{ action: "install", apps: chosen }}
    submit="Install"
    onclose={() => (isReviewing = false)}
  />
{/if}

<style>
  ul {
    gap: var(--space-2);
  }
  label {
    display: flex;
    align-items: center;
    gap: var(--space-3);
    padding: var(--space-3) var(--space-4) var(--space-3) var(--space-3);
    border: 1px solid var(--line);
    border-radius: var(--radius);
  }
  label:has(input) {
    cursor: pointer;
  }
  label:has(:checked) {
    border-color: var(--accent);
    background: var(--accent-soft);
  }
  label > :global([data-tone]) {
    flex: none;
  }
  .text {
    display: grid;
    flex: 1;
    min-width: 0;
    overflow-wrap: anywhere;
  }
  .row {
    justify-content: end;
  }
</style>
