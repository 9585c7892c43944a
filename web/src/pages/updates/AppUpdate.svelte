<!-- @component On an app's page: its update, if it has one. -->
<script lang="ts">
  import { titleOf } from "../../operations/apps.ts";
  import { updates } from "../../operations/available.ts";
  import { reword } from "../../operations/words.ts";
  import Button from "../../ui/Button.svelte";
  import Card from "../../ui/Card.svelte";
  import Notice from "../../ui/Notice.svelte";
  import { describeUpdate } from "./offers.ts";
  import UpdateDialog from "./UpdateDialog.svelte";

  const { name, isBusy }: { name: string; isBusy: boolean } = $props();
  const update = $derived(updates.value?.available.find(({ app }) => app === name));
  let isAsking = $state(false);

  void updates.reload();
</script>

{#if update}
  <Card title="An update is available" description={describeUpdate(update)}>
    {#snippet actions()}
      <Button variant="primary" icon="update" disabled={isBusy} onclick={() => (isAsking = true)}>
        Update
      </Button>
    {/snippet}
    {#each update.blockers as blocker (blocker)}
      <Notice tone="warning">{reword(blocker, titleOf)}</Notice>
    {/each}
  </Card>
{/if}

{#if isAsking}<UpdateDialog app={name} onclose={() => (isAsking = false)} />{/if}
