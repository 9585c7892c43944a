<!-- @component One wire, within an SVG. Its state shows in its dashes as well as in its colour. -->
<script lang="ts">
  import type { Schema } from "../../api/types.ts";
  import { EDGE_STATES } from "./edges.ts";

  const { path, state }: { path: string; state: Schema<"EdgeState"> } = $props();
</script>

<g class={state} data-tone={EDGE_STATES[state].tone}>
  <path class="glow" d={path} />
  <path class="core" d={path} />
</g>

<style>
  path {
    fill: none;
    stroke: var(--tone);
    stroke-linecap: round;
  }
  .core {
    stroke-width: 2;
  }
  .glow {
    stroke-width: 8;
    opacity: 0;
  }
  :is(.working, .failed) .glow {
    opacity: 0.11;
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
