<!-- @component Edges as sentences, each with its state. Those that need attention come first. -->
<script lang="ts">
  import type { Schema } from "../../api/types.ts";
  import Picture from "../../operations/Picture.svelte";
  import Badge from "../../ui/Badge.svelte";
  import Icon from "../../ui/Icon.svelte";
  import Rows from "../../ui/Rows.svelte";
  import { colourOf, describeEdge, EDGE_KINDS, EDGE_STATES, explainEdge, keyOf } from "./edges.ts";
  import { nodeTitle } from "./graph.ts";
  import Retry from "./Retry.svelte";

  type Edge = Schema<"GraphEdge">;

  /** `here` is the app whose page this is, which needs no link to itself. */
  const { edges, here }: { edges: Edge[]; here?: string } = $props();

  const URGENCY: Edge["state"][] = [
    "failed",
    "provider-stopped",
    "waiting",
    "working",
    "idle",
    "unfilled",
  ];
  const sorted = $derived(
    edges.toSorted((one, other) => URGENCY.indexOf(one.state) - URGENCY.indexOf(other.state)),
  );
</script>

{#snippet end(name: string)}
  {#if name === "bloud" || name === here}
    <Picture {name} size={28} />
  {:else}
    <a href="/manage/{name}" aria-label="Manage {nodeTitle(name)}" title={nodeTitle(name)}>
      <Picture {name} size={28} />
    </a>
  {/if}
{/snippet}

<Rows>
  {#each sorted as edge (keyOf(edge))}
    {@const { tone, label } = EDGE_STATES[edge.state]}
    {@const reason = explainEdge(edge, nodeTitle)}
    <li>
      <span class="ends" style:color={colourOf(edge)}>
        {@render end(edge.consumer)}
        <Icon name={EDGE_KINDS[edge.kind].icon} size={16} />
        {#if edge.provider}{@render end(edge.provider)}{:else}<span class="vacant"></span>{/if}
      </span>
      <div class="text">
        <p>{describeEdge(edge, nodeTitle)}</p>
        {#if reason}<p class="muted small">{reason}</p>{/if}
        {#if edge.canRetry}<Retry app={edge.consumer} />{/if}
        {#if edge.candidates.length > 0}
          <p class="row small">
            {#each edge.candidates as app (app)}<a href="/catalog/{app}">
                Get {nodeTitle(app)}
              </a>{/each}
          </p>
        {/if}
      </div>
      <Badge {tone} dot>{label}</Badge>
    </li>
  {/each}
</Rows>

<style>
  li {
    display: grid;
    grid-template-columns: auto minmax(0, 1fr) auto;
    align-items: center;
    gap: var(--space-2) var(--space-4);
    padding: var(--space-3) 0;
  }
  .ends {
    display: flex;
    align-items: center;
    gap: var(--space-2);
  }
  .ends a {
    display: flex;
    border-radius: 24%;
    text-decoration: none;
  }
  .vacant {
    width: 28px;
    height: 28px;
    border: 1.5px dashed var(--line-strong);
    border-radius: 24%;
  }
  .text {
    overflow-wrap: anywhere;
  }
  @media (width < 36rem) {
    li {
      grid-template-columns: minmax(0, 1fr) auto;
    }
    .text {
      grid-area: 2 / 1 / 3 / -1;
    }
  }
</style>
