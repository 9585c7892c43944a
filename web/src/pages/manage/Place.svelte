<!-- @component Where an app's data is, and the way to move it to another disk. -->
<script lang="ts">
  import { api, data } from "../../api/client.ts";
  import PlanDialog from "../../operations/PlanDialog.svelte";
  import { afterOperations } from "../../operations/queue.svelte.ts";
  import Button from "../../ui/Button.svelte";
  import Card from "../../ui/Card.svelte";
  import Field from "../../ui/Field.svelte";
  import FormDialog from "../../ui/FormDialog.svelte";

  const { name, isBusy }: { name: string; isBusy: boolean } = $props();

  const storage = afterOperations(() => data(api.GET("/api/system/storage"))).keepFresh();
  const movedTo = $derived(storage.value?.moved[name]);
  const place = $derived(movedTo ?? (storage.value && `${storage.value.path}/${name}`));

  let typed = $state<string>();
  /** Without a folder, the data goes back to the data folder. */
  let asked = $state<{ folder?: string }>();

  function choose(folder: string) {
    asked = { folder: folder.trim() };
    return Promise.resolve();
  }
</script>

<Card title="Data" description={place ? `Its files are in ${place}.` : "Finding its files…"}>
  {#snippet actions()}
    {#if movedTo}<Button disabled={isBusy} onclick={() => (asked = {})}>Move back</Button>{/if}
    <Button icon="storage" disabled={isBusy} onclick={() => (typed = "")}>Move</Button>
  {/snippet}
</Card>

{#if typed !== undefined}
  {@const folder = typed}
  <FormDialog
    title="Move to another disk"
    submit="Continue"
    onsubmit={() => choose(folder)}
    onclose={() => (typed = undefined)}
  >
    <Field
      label="Folder"
      hint="Its full path on this server, such as /mnt/disk. The data goes into “{name}” in it."
      required
      pattern="\s*/.*"
      title="A path that begins with /"
      autocomplete="off"
      spellcheck="false"
      bind:value={typed}
    />
  </FormDialog>
{:else if asked}
  <PlanDialog
    request={{ action: "move", apps: [name], ...asked }}
    submit="Move"
    onclose={() => (asked = undefined)}
  >
    {#if asked.folder}
      <p class="muted small">From then on it starts only while that disk is mounted.</p>
    {/if}
  </PlanDialog>
{/if}
