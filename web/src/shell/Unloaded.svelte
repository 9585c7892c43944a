<!-- @component Stands in for a page whose code did not arrive. -->
<script lang="ts">
  import { api } from "../api/client.ts";
  import { connection } from "../api/connection.svelte.ts";
  import Button from "../ui/Button.svelte";
  import Empty from "../ui/Empty.svelte";

  // All that matters of this call is whether it finds the agent lost.
  api.GET("/api/health").catch(() => undefined);

  // A browser remembers a failed import, so only a reload gets the page once the agent is back.
  let wasLost = false;
  $effect(() => {
    if (wasLost && !connection.isLost) location.reload();
    wasLost = connection.isLost;
  });
</script>

{#if connection.isLost}
  <Empty icon="offline" tone="warning" title="Bloud is not answering">
    It may be restarting. This will load by itself once it is back.
  </Empty>
{:else}
  <Empty icon="restart" title="This page could not be loaded">
    Bloud has probably been updated since you opened it.
    {#snippet action()}<Button onclick={() => location.reload()}>Reload</Button>{/snippet}
  </Empty>
{/if}
