<!-- @component What the lines and icons that are in the picture mean. -->
<script lang="ts">
  import type { Schema } from "../../api/types.ts";
  import Icon from "../../ui/Icon.svelte";
  import { EDGE_KINDS, EDGE_STATES } from "./edges.ts";
  import WireLine from "./WireLine.svelte";

  const { edges }: { edges: Schema<"GraphEdge">[] } = $props();
  const states = $derived([...new Set(edges.map(({ state }) => state))]);
  const kinds = $derived([
    ...new Set(edges.filter(({ state }) => state === "working").map(({ kind }) => kind)),
  ]);
</script>

<div class="legend" aria-hidden="true">
  <div>
    {#each states as state (state)}
      <span>
        <svg width="36" height="10"><WireLine path="M4,5H32" {state} /></svg>{EDGE_STATES[state]
          .label}
      </span>
    {/each}
  </div>
  <div>
    {#each kinds as kind (kind)}
      <span><Icon name={EDGE_KINDS[kind].icon} size={16} />{EDGE_KINDS[kind].label}</span>
    {/each}
  </div>
</div>

<style>
  div {
    display: flex;
    flex-wrap: wrap;
    gap: var(--space-2) var(--space-4);
  }
  .legend {
    justify-content: space-between;
    padding: var(--space-3) clamp(var(--space-4), 4vw, var(--space-5));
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
