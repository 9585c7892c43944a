<script lang="ts">
  import { hue, initial } from "./format.ts";

  const { name, size = 40 }: { name: string; size?: number } = $props();
</script>

<span
  aria-hidden="true"
  data-initial={initial(name)}
  style:--size="{size}px"
  style:--hue={hue(name)}
></span>

<style>
  span {
    display: inline-grid;
    flex: none;
    place-items: center;
    width: var(--size);
    height: var(--size);
    border-radius: 50%;
    background: light-dark(oklch(0.9 0.06 var(--hue)), oklch(0.38 0.06 var(--hue)));
    color: light-dark(oklch(0.36 0.08 var(--hue)), oklch(0.93 0.05 var(--hue)));
    font: 650 calc(var(--size) * 0.45) / 1 var(--font-display);
  }
  span::before {
    content: attr(data-initial);
  }
</style>
