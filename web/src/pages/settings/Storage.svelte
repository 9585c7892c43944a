<script lang="ts">
  import { Action } from "../../api/action.svelte.ts";
  import { api, data } from "../../api/client.ts";
  import { catalog } from "../../api/session.svelte.ts";
  import type { Schema } from "../../api/types.ts";
  import { titleOf } from "../../operations/apps.ts";
  import ClearDialog from "../../operations/ClearDialog.svelte";
  import { afterOperations } from "../../operations/queue.svelte.ts";
  import AppIcon from "../../ui/AppIcon.svelte";
  import Button from "../../ui/Button.svelte";
  import Card from "../../ui/Card.svelte";
  import { bytes, plural } from "../../ui/format.ts";
  import Icon from "../../ui/Icon.svelte";
  import Loaded from "../../ui/Loaded.svelte";
  import Logo from "../../ui/Logo.svelte";
  import Meter from "../../ui/Meter.svelte";
  import Row from "../../ui/Row.svelte";
  import Rows from "../../ui/Rows.svelte";
  import { toast } from "../../ui/toast.svelte.ts";

  const OURS = new Map([
    ["_agent", "Bloud itself"],
    ["_backups", "Backups"],
    ["_shared", "Shared downloads and media"],
    ["_work", "Earlier data, kept for rollbacks"],
  ]);

  const storage = afterOperations(() => data(api.GET("/api/system/storage"))).keepFresh();
  const kept = $derived(catalog.value?.apps.filter((app) => app.dataKept && !app.installed) ?? []);
  let doomed = $state<string>();
  const cleaning = new Action(toast.error);

  async function clean() {
    const { images, freedBytes } = await data(api.POST("/api/system/clean"));
    toast.success(
      images.length > 0
        ? `Deleted ${plural(images.length, "old download")}, which freed ${bytes(freedBytes)}`
        : "There is no old download to delete",
    );
    await storage.reload();
  }
</script>

<Card
  title="Storage"
  description="What each app's folder holds. Databases count under their server."
>
  {#snippet actions()}
    <Button size="sm" icon="trash" busy={cleaning.isBusy} onclick={() => cleaning.run(clean)}>
      Clean up
    </Button>
  {/snippet}
  <Loaded resource={storage}>
    {#snippet children({ totalBytes, availableBytes, folders, moved, path }: Schema<"Storage">)}
      <div class="stack" style:gap="var(--space-2)">
        <p>
          <strong>{bytes(availableBytes)} free</strong>
          <span class="muted">of {bytes(totalBytes)}</span>
        </p>
        <Meter label="Disk in use" fraction={1 - availableBytes / totalBytes} />
      </div>
      <Rows>
        {#each Object.entries(folders).sort(([, a], [, b]) => b - a) as [name, size] (name)}
          <Row
            title={OURS.get(name) ?? titleOf(name)}
            detail={moved[name] && `Moved to ${moved[name]}`}
          >
            {#snippet picture()}
              {#if name === "_agent"}
                <Logo size={32} />
              {:else if OURS.has(name)}
                <span class="shared">
                  <Icon name={name === "_shared" ? "download" : "archive"} size={18} />
                </span>
              {:else}
                <AppIcon app={{ name, displayName: titleOf(name) }} size={32} />
              {/if}
            {/snippet}
            <span class="muted small">{bytes(size)}</span>
          </Row>
        {/each}
      </Rows>
      <p class="muted small">
        {Object.keys(moved).length > 0 ? "The rest" : "All of it"} is in <code>{path}</code>.
      </p>
    {/snippet}
  </Loaded>
</Card>

<Card
  title="Kept data"
  description="What uninstalled apps left. Install one again, and it carries on where it left off."
>
  <Loaded resource={catalog} isEmpty={() => kept.length === 0}>
    <Rows>
      {#each kept as app (app.name)}
        <Row title={app.displayName}>
          {#snippet picture()}<AppIcon {app} size={32} />{/snippet}
          <Button
            size="sm"
            variant="danger"
            aria-label="Delete the data of {app.displayName}"
            onclick={() => (doomed = app.name)}
          >
            Delete
          </Button>
        </Row>
      {/each}
    </Rows>
    {#snippet empty()}<p class="muted small">There is none.</p>{/snippet}
  </Loaded>
</Card>

{#if doomed}
  <ClearDialog app={doomed} onclose={() => (doomed = undefined)} />
{/if}

<style>
  .shared {
    display: grid;
    flex: none;
    place-items: center;
    width: 32px;
    height: 32px;
    border-radius: 24%;
    background: var(--sunken);
    color: var(--muted);
  }
</style>
