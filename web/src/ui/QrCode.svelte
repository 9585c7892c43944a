<script lang="ts">
  import { encode } from "uqr";

  const { text, label }: { text: string; label: string } = $props();
  const code = $derived(encode(text, { border: 4 }));
  const squares = $derived(
    code.data.flatMap((row, y) => row.map((isDark, x) => (isDark ? `M${x} ${y}h1v1h-1z` : ""))),
  );
</script>

<svg viewBox="0 0 {code.size} {code.size}" role="img" aria-label={label}>
  <path d={squares.join("")} />
</svg>

<style>
  /* Dark on white in both themes, as scanners expect. */
  svg {
    justify-self: center;
    width: 12rem;
    border-radius: var(--radius);
    background: #fff;
    fill: #000;
    shape-rendering: crispEdges;
  }
</style>
