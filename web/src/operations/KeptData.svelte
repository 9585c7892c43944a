<!-- @component Offers to delete the data that an uninstalled app left. -->
<script lang="ts">
  import Button from "../ui/Button.svelte";
  import Card from "../ui/Card.svelte";
  import ClearDialog from "./ClearDialog.svelte";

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
  <ClearDialog {app} onclose={() => (isAsking = false)} />
{/if}
