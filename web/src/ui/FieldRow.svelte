<!-- @component Short fields side by side, as many as fit. -->
<script lang="ts">
  import type { Snippet } from "svelte";

  const { least = "12rem", children }: { least?: string; children: Snippet } = $props();
</script>

<div style:--least={least}>{@render children()}</div>

<style>
  div {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(min(100%, var(--least)), 1fr));
    gap: var(--space-3);
  }
</style>
