<!-- @component One of the agent's messages as a sentence, with what it quotes as code. -->
<script lang="ts">
  import { sentence } from "../api/errors.ts";

  const { text }: { text: string } = $props();
</script>

<span>
  {#each sentence(text).split(/`([^`]+)`/) as part, index (index)}
    {#if index % 2}<code>{part}</code>{:else}{part}{/if}
  {/each}
</span>

<style>
  span {
    overflow-wrap: anywhere;
  }
</style>
