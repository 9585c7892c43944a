<!-- @component A list of `Row`s with lines between them. -->
<script lang="ts">
  import type { Snippet } from "svelte";

  const { children }: { children: Snippet } = $props();
</script>

<ul class="plain">{@render children()}</ul>

<style>
  ul {
    margin-block: calc(-1 * var(--space-2));
  }
  ul > :global(li + li) {
    border-top: 1px solid var(--line);
  }
</style>
