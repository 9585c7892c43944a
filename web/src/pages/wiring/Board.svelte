<!-- @component The picture of the graph. `Connections` says the same in words. -->
<script lang="ts">
  import type { Schema } from "../../api/types.ts";
  import { ICONS } from "../../ui/icons.ts";
  import { colourOf, describeEdge, EDGE_KINDS, EDGE_STATES, keyOf, touches } from "./edges.ts";
  import { nodeTitle } from "./graph.ts";
  import { layOut, providerSlot } from "./layout.ts";
  import NodeTile from "./NodeTile.svelte";
  import WireLine from "./WireLine.svelte";
  import { drawWires } from "./wires.ts";

  interface Props {
    graph: Schema<"Graph">;
    selected?: string;
    onselect: (name?: string) => void;
  }

  const { graph, selected, onselect }: Props = $props();
  const HEADINGS = ["Way in", "Your apps", "Rely on"];

  let width = $state(0);
  let pointed = $state<string>();

  const layout = $derived(layOut(graph, width));
  const wires = $derived(drawWires(graph.edges, layout));
  const focus = $derived(pointed ?? selected);
  const lit = $derived(graph.edges.filter((edge) => focus === undefined || touches(edge, focus)));
  const isLit = (id: string) =>
    focus === undefined ||
    id === focus ||
    lit.some((edge) => [edge.consumer, providerSlot(edge)].includes(id));
</script>

<div class="board" bind:clientWidth={width}>
  {#if width > 0}
    <div class="headings" aria-hidden="true">
      {#each HEADINGS as heading, column (heading)}
        <span style:left="{layout.columns[column] ?? 0}px">{heading}</span>
      {/each}
    </div>
    <div class="canvas" style:height="{layout.height}px">
      <svg aria-hidden="true">
        {#each wires as { edge, path } (keyOf(edge))}
          <g class:faint={!lit.includes(edge)}><WireLine {path} {edge} /></g>
        {/each}
      </svg>
      {#each layout.boxes.filter((box) => box.height > 0) as box (box.id)}
        <NodeTile
          {box}
          isCompact={layout.isCompact}
          isSelected={box.id === selected}
          isFaint={!isLit(box.id)}
          onselect={(name: string) => onselect(name === selected ? undefined : name)}
          onpoint={(name?: string) => (pointed = name)}
        />
      {/each}
      <svg aria-hidden="true">
        {#each wires as { edge, ends, bead } (keyOf(edge))}
          {@const { icon, label } = EDGE_STATES[edge.state]}
          <g class:faint={!lit.includes(edge)} style:color={colourOf(edge)}>
            {#each ends as { x, y }, end (end)}
              <circle class="plug" cx={x} cy={y} r={layout.isCompact ? 2.5 : 3.5} />
            {/each}
            {#if icon ?? !layout.isCompact}<g
                class="bead"
                transform="translate({bead.x} {bead.y}) scale({layout.isCompact ? 0.48 : 0.6})"
              >
                <title>{describeEdge(edge, nodeTitle)}: {label}</title>
                <circle r="21" />
                <path
                  d={ICONS[icon ?? EDGE_KINDS[edge.kind].icon]}
                  transform="translate(-12 -12)"
                />
              </g>{/if}
          </g>
        {/each}
      </svg>
    </div>
  {/if}
</div>

<style>
  .board {
    padding-bottom: var(--space-6);
    background:
      radial-gradient(ellipse at center, transparent 35%, var(--surface) 100%),
      radial-gradient(var(--line) 1.25px, transparent 1.5px) center / 18px 18px;
  }
  .headings,
  .canvas {
    position: relative;
  }
  .headings {
    height: 3.5rem;
  }
  .headings span {
    position: absolute;
    top: var(--space-5);
    color: var(--muted);
    font-size: var(--text-xs);
    font-weight: 650;
    letter-spacing: 0.05em;
    text-transform: uppercase;
    white-space: nowrap;
    translate: -50%;
  }
  svg {
    position: absolute;
    width: 100%;
    height: 100%;
    overflow: visible;
    pointer-events: none;
  }
  g {
    transition: opacity 0.15s;
  }
  .faint {
    opacity: 0.14;
  }
  .plug {
    fill: currentColor;
    stroke: var(--surface);
  }
  .bead {
    fill: color-mix(in srgb, currentColor 12%, var(--surface));
    stroke: currentColor;
    stroke-width: 2;
    pointer-events: auto;
  }
  .bead path {
    fill: none;
    stroke-linecap: round;
    stroke-linejoin: round;
  }
</style>
