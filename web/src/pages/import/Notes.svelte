<!-- @component Sentences of the importer's. What they have in backticks is code. -->
<script lang="ts">
  const { notes }: { notes: readonly string[] } = $props();
</script>

<ul class="small">
  {#each notes as note, index (index)}
    <li>
      {#each note.split("`") as part, at (at)}
        {#if at % 2 === 1}<code>{part}</code>{:else}{part}{/if}
      {/each}
    </li>
  {/each}
</ul>

<style>
  ul {
    display: grid;
    gap: var(--space-1);
    margin: 0;
    padding-left: var(--space-4);
    overflow-wrap: anywhere;
  }
</style>
