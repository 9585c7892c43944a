<!-- @component One wire, within an SVG. Its state shows in its dashes as well as in its colour. -->
<script lang="ts">
  import type { Schema } from "../../api/types.ts";
  import { colourOf } from "./edges.ts";

  const { path, edge }: { path: string; edge: Schema<"GraphEdge"> } = $props();
</script>

<g class={edge.state} style:color={colourOf(edge)}>
  <path class="casing" d={path} />
  <path class="core" d={path} />
</g>

<style>
  path {
    fill: none;
    stroke: currentColor;
    stroke-linecap: round;
  }
  .core {
    stroke-width: 2.25;
  }
  /* Where two wires cross, it shows one passing over the other. */
  .casing {
    stroke: var(--surface);
    stroke-width: 7;
  }
  :is(.working, .failed) .casing {
    stroke: color-mix(in srgb, currentColor 12%, var(--surface));
  }
  .waiting .core {
    stroke-dasharray: 6 6;
    animation: march 0.8s linear infinite;
  }
  .failed .core {
    stroke-dasharray: 10 5 1 5;
  }
  .provider-stopped .core {
    stroke-dasharray: 12 7;
  }
  .idle .core {
    stroke-dasharray: 4 5;
    stroke-width: 1.5;
  }
  .unfilled .core {
    stroke-dasharray: 0.1 6;
  }
  @keyframes march {
    to {
      stroke-dashoffset: -12;
    }
  }
</style>
