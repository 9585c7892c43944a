<!-- @component Offers to delete the data that an uninstalled app left. -->
<script lang="ts">
  import Button from "../ui/Button.svelte";
  import Card from "../ui/Card.svelte";
  import { titleOf } from "./apps.ts";
  import PlanDialog from "./PlanDialog.svelte";

  const { app }: { app: string } = $props();
  let isAsking = $state(false);
</script>

<Card
  title="Its data is still here"
  description="Install it again, and it carries on where it left off."
>
  {#snippet actions()}
    <Button icon="trash" onclick={() => (isAsking = true)}>Delete data</Button>
  {/snippet}
</Card>

{#if isAsking}
  <PlanDialog
    request={{ action: "clear-data", apps: [app] }}
    submit="Delete for good"
    danger
    otherwise="This deletes the files, databases and passwords of {titleOf(
      app,
    )}. Rolling back does not bring them back. Shared folders stay."
    onclose={() => (isAsking = false)}
  />
{/if}
