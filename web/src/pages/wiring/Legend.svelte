<!-- @component What each look of wire that is in the picture means. -->
<script lang="ts">
  import type { Schema } from "../../api/types.ts";
  import { EDGE_KINDS, EDGE_STATES } from "./edges.ts";
  import WireLine from "./WireLine.svelte";

  const { edges }: { edges: Schema<"GraphEdge">[] } = $props();

  const samples = $derived.by(() => {
    const working = edges.filter(({ state }) => state === "working");
    const others = edges.filter(({ state }) => state !== "working");
    return Object.fromEntries([
      ...working.map((edge) => [EDGE_KINDS[edge.kind].label, edge] as const),
      ...others.map((edge) => [EDGE_STATES[edge.state].label, edge] as const),
    ]);
  });
</script>

<div aria-hidden="true">
  {#each Object.entries(samples) as [label, edge] (label)}
    <span><svg width="36" height="10"><WireLine path="M4,5H32" {edge} /></svg>{label}</span>
  {/each}
</div>

<style>
  div {
    display: flex;
    flex-wrap: wrap;
    justify-content: center;
    gap: var(--space-1) var(--space-4);
    padding: var(--space-3) var(--space-4);
    border-top: 1px solid var(--line);
    color: var(--muted);
    font-size: var(--text-sm);
  }
  span {
    display: flex;
    align-items: center;
    gap: 0.375rem;
  }
</style>
