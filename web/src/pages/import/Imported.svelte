<!-- @component What its import had to say about an app, and what the owner can do about it. -->
<script lang="ts">
  import { api, data } from "../../api/client.ts";
  import { resource } from "../../api/resource.svelte.ts";
  import { catalog as offered } from "../../api/session.svelte.ts";
  import { router } from "../../shell/router.svelte.ts";
  import Button from "../../ui/Button.svelte";
  import Card from "../../ui/Card.svelte";
  import FormDialog from "../../ui/FormDialog.svelte";
  import Notes from "./Notes.svelte";
  import Overrides from "./Overrides.svelte";

  interface Props {
    name: string;
    catalog: string;
    /** The app's definition is another now. */
    onchanged: () => void;
  }

  const { name, catalog, onchanged }: Props = $props();
  const catalogs = resource(() => data(api.GET("/api/catalogs")));
  const imports = $derived(catalogs.value?.find((added) => added.name === catalog)?.imports);
  const notes = $derived(imports?.find((report) => report.name === name)?.notes ?? []);
  let isRemoving = $state(false);

  async function remove() {
    await api.DELETE("/api/imports/{name}", { params: { path: { name } } });
    router.navigate("/catalog");
    await offered.reload();
  }
</script>

{#if notes.length > 0}
  <Card title="Notes from its import"><Notes {notes} /></Card>
{/if}
<Overrides {name} onsaved={onchanged} />
{#if catalog === "pasted"}
  <div><Button onclick={() => (isRemoving = true)}>Remove from the catalog</Button></div>
{/if}

{#if isRemoving}
  <FormDialog
    title="Remove it from the catalog?"
    submit="Remove"
    danger
    onsubmit={remove}
    onclose={() => (isRemoving = false)}
  >
    <p>Its definition and your changes to it are deleted. If it is installed, it stays so.</p>
  </FormDialog>
{/if}
