<script lang="ts">
  import { Action } from "../../api/action.svelte.ts";
  import { api, data } from "../../api/client.ts";
  import { resource } from "../../api/resource.svelte.ts";
  import { catalog } from "../../api/session.svelte.ts";
  import type { Schema } from "../../api/types.ts";
  import { updates } from "../../operations/available.ts";
  import Badge from "../../ui/Badge.svelte";
  import Button from "../../ui/Button.svelte";
  import Card from "../../ui/Card.svelte";
  import Field from "../../ui/Field.svelte";
  import { listed, plural, relativeTime } from "../../ui/format.ts";
  import FormDialog from "../../ui/FormDialog.svelte";
  import Loaded from "../../ui/Loaded.svelte";
  import Notice from "../../ui/Notice.svelte";
  import Row from "../../ui/Row.svelte";
  import Rows from "../../ui/Rows.svelte";
  import { toast } from "../../ui/toast.svelte.ts";
  import Refusals from "../import/Refusals.svelte";

  const catalogs = resource(() => data(api.GET("/api/catalogs")));
  const refreshing = new Action();
  let refreshed = $state<string>();
  let draft = $state<{ location: string; name: string }>();
  let doomed = $state<string>();

  async function reload() {
    await Promise.all([catalogs.reload(), catalog.reload(), updates.reload()]);
  }

  async function add(location: string, name: string) {
    await api.POST("/api/catalogs", { body: { location, name: name.trim() || undefined } });
    await reload();
  }

  function refresh(name: string) {
    void refreshing.run(async () => {
      refreshed = name;
      await api.POST("/api/catalogs/{name}/refresh", { params: { path: { name } } });
      await reload();
      toast.success(`${name} is refreshed`);
    });
  }

  async function remove(name: string) {
    await api.DELETE("/api/catalogs/{name}", { params: { path: { name } } });
    await reload();
  }

  function describe({ location, apps, refreshedAt }: Schema<"AddedCatalog">): string {
    return `${location} · ${plural(apps.length, "app")} · copied ${relativeTime(refreshedAt)}`;
  }
</script>

<Card
  title="Added catalogs"
  description="Apps that did not come with Bloud. Before one is installed, you see what it asks for."
>
  {#snippet actions()}
    <Button size="sm" icon="plus" onclick={() => (draft = { location: "", name: "" })}>
      Add a catalog
    </Button>
  {/snippet}
  <Loaded resource={catalogs}>
    {#snippet children(all: Schema<"AddedCatalog">[])}
      <Rows>
        {#each all as added (added.name)}
          {@const { name } = added}
          {@const errors = added.problems.filter(({ severity }) => severity === "error").length}
          <Row title={name} detail={describe(added)}>
            {#snippet badges()}
              {#if errors > 0}<Badge tone="warning">{plural(errors, "mistake")}</Badge>{/if}
            {/snippet}
            <Button
              size="sm"
              aria-label="Refresh {name}"
              busy={refreshing.isBusy && refreshed === name}
              onclick={() => refresh(name)}
            >
              Refresh
            </Button>
            <Button size="sm" aria-label="Remove {name}" onclick={() => (doomed = name)}>
              Remove
            </Button>
          </Row>
        {/each}
      </Rows>
      {#each all.filter(({ ignored }) => ignored.length > 0) as { name, ignored } (name)}
        <Notice tone="neutral">
          Left out of {name}, as Bloud or another catalog has the name: {listed(ignored)}.
        </Notice>
      {/each}
      {#each all as added (added.name)}<Refusals {added} />{/each}
    {/snippet}
    {#snippet empty()}<p class="muted small">No catalog was added.</p>{/snippet}
  </Loaded>
  {#if refreshing.error}
    <Notice tone="danger" title="The old copy of {refreshed} stays">{refreshing.error}</Notice>
  {/if}
</Card>

{#if draft}
  {@const { location, name } = draft}
  <FormDialog
    title="Add a catalog"
    submit="Add"
    onsubmit={() => add(location, name)}
    onclose={() => (draft = undefined)}
  >
    <Field
      label="Location"
      hint="A git URL, or the full path of a folder on this server. A CasaOS, Runtipi or Umbrel store will do too."
      required
      autocomplete="off"
      spellcheck="false"
      bind:value={draft.location}
    />
    <Field
      label="Name"
      hint="Leave it empty to name the catalog after its location."
      autocomplete="off"
      pattern="[a-z0-9]+(-[a-z0-9]+)*"
      title="Lower-case letters, digits and single hyphens"
      maxlength={40}
      bind:value={draft.name}
    />
  </FormDialog>
{:else if doomed}
  {@const name = doomed}
  <FormDialog
    title="Remove this catalog?"
    submit="Remove"
    danger
    onsubmit={() => remove(name)}
    onclose={() => (doomed = undefined)}
  >
    <p>The apps of <strong>{name}</strong> are no longer offered. Those that are installed stay.</p>
  </FormDialog>
{/if}
