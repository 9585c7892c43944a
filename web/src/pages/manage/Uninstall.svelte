<script lang="ts">
  import PlanDialog from "../../operations/PlanDialog.svelte";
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
</script>

<Card title="Uninstall" description="You choose whether its data is kept.">
  {#snippet actions()}<Button variant="danger" icon="trash" disabled={isBusy} onclick={begin}>
      Uninstall
    </Button>{/snippet}
</Card>

{#if isAsking}
  <PlanDialog
    request={{ action: "uninstall", apps: [name], clearData: deletesData }}
    submit={deletesData ? "Uninstall and delete data" : "Uninstall"}
    danger
    onclose={() => (isAsking = false)}
  >
    {#snippet questions()}
      <Choices legend="What about its data?" options={FATES} bind:value={deletesData} />
    {/snippet}
  </PlanDialog>
{/if}
