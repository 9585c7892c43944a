<script lang="ts">
  import { api, data } from "../../api/client.ts";
  import { messageOf } from "../../api/errors.ts";
  import { resource } from "../../api/resource.svelte.ts";
  import { installedApps, isAdmin } from "../../api/session.svelte.ts";
  import type { Schema } from "../../api/types.ts";
  import Button from "../../ui/Button.svelte";
  import Card from "../../ui/Card.svelte";
  import Empty from "../../ui/Empty.svelte";
  import Loaded from "../../ui/Loaded.svelte";
  import { toast } from "../../ui/toast.svelte.ts";
  import Alerts from "../health/Alerts.svelte";
  import AppGrid from "./AppGrid.svelte";
  import Arranger from "./Arranger.svelte";
  import Greeting from "./Greeting.svelte";
  import { arranged } from "./layout.ts";
  import Server from "./Server.svelte";

  const layout = resource(() => data(api.GET("/api/user/layout")));
  void installedApps.reload();

  const isOwn = (app: Schema<"AppStatus">) => !app.isSystem && (Boolean(app.url) || isAdmin());
  const ownApps = $derived(installedApps.value?.filter(isOwn) ?? []);
  let isArranging = $state(false);

  let saving = Promise.resolve();
  /** Saves go one after another, so that the last one wins. */
  function save(body: Schema<"Layout">) {
    layout.value = body;
    saving = saving.then(async () => {
      try {
        await api.PUT("/api/user/layout", { body });
      } catch (error) {
        toast.error(`Your layout was not saved. ${messageOf(error)}`);
        await layout.reload();
      }
    });
  }
</script>

<div class="home stack">
  <Greeting apps={installedApps.value} />
  {#if isAdmin()}<Alerts />{/if}

  <section class="stack" aria-labelledby="your-apps">
    <div class="head">
      <h2 id="your-apps">Your apps</h2>
      {#if ownApps.length > 0 && layout.value}
        <Button
          size="sm"
          variant={isArranging ? "primary" : "quiet"}
          icon={isArranging ? "check" : "grip"}
          onclick={() => (isArranging = !isArranging)}
        >
          {isArranging ? "Done" : "Arrange"}
        </Button>
      {/if}
    </div>
    <Loaded resource={installedApps} isEmpty={() => ownApps.length === 0}>
      <Loaded resource={layout}>
        {#snippet children(chosen: Schema<"Layout">)}
          {@const apps = arranged(ownApps, chosen)}
          {#if isArranging}
            <Arranger {apps} hidden={chosen.hidden} onchange={save} />
          {:else}
            <AppGrid {apps} hidden={chosen.hidden} />
          {/if}
        {/snippet}
      </Loaded>
      {#snippet empty()}
        <Card>
          {#if isAdmin()}
            <Empty icon="catalog" title="No apps yet">
              Pick one from the catalog. Bloud gives it a database, an address and your sign-in.
              {#snippet action()}
                <Button variant="primary" href="/catalog">Browse the catalog</Button>
                <Button icon="archive" href="/backups?tab=restore">Restore from a backup</Button>
              {/snippet}
            </Empty>
          {:else}
            <Empty icon="home" title="No apps yet">
              They appear here once an admin shares some with you.
            </Empty>
          {/if}
        </Card>
      {/snippet}
    </Loaded>
  </section>

  {#if isAdmin()}<Server />{/if}
</div>

<style>
  .home {
    gap: clamp(var(--space-5), 4vw, var(--space-6));
    max-width: 72rem;
    margin: 0 auto;
    padding: clamp(var(--space-4), 3vw, var(--space-6)) clamp(var(--space-4), 4vw, var(--space-7))
      var(--space-7);
  }
  section {
    gap: var(--space-3);
  }
  .head {
    display: flex;
    align-items: center;
    justify-content: space-between;
    min-height: 2.25rem;
  }
</style>
