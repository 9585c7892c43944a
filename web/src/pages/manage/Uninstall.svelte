<script lang="ts">
  import { confirmIdentity } from "../../api/client.ts";
  import PlanDialog from "../../operations/PlanDialog.svelte";
  import type { Proposal } from "../../operations/proposal.svelte.ts";
  import { queue } from "../../operations/queue.svelte.ts";
  import Button from "../../ui/Button.svelte";
  import Card from "../../ui/Card.svelte";
  import Choices from "../../ui/Choices.svelte";

  const { name, isBusy }: { name: string; isBusy: boolean } = $props();
  let isAsking = $state(false);
  let deletesData = $state(false);

  const FATES = [
    {
      value: false,
      label: "Keep its data",
      hint: "Install it again, and everything is as you left it.",
    },
    {
      value: true,
      label: "Delete its data",
      hint: "Its files and databases go for good, with whatever other apps left in it. Shared folders stay.",
    },
  ];

  function begin() {
    deletesData = false;
    isAsking = true;
  }

  /** Both are queued at once, so closing the page loses neither. An installed app's data is never cleared. */
  async function uninstall(proposal: Proposal) {
    const [apps, clears] = [[name], deletesData];
    if (clears) await confirmIdentity();
    await proposal.submit();
    if (clears) await queue.submit({ action: "clear-data", apps });
  }
</script>

<Card title="Uninstall" description="You choose whether its data is kept.">
  {#snippet actions()}<Button variant="danger" icon="trash" disabled={isBusy} onclick={begin}>
      Uninstall
    </Button>{/snippet}
</Card>

{#if isAsking}
  <PlanDialog
    request={{ action: "uninstall", apps: [name] }}
    submit={deletesData ? "Uninstall and delete data" : "Uninstall"}
    danger
    onsubmit={uninstall}
    onclose={() => (isAsking = false)}
  >
    <Choices legend="What about its data?" options={FATES} bind:value={deletesData} />
  </PlanDialog>
{/if}
