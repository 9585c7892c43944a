<script lang="ts">
  import type { Snippet } from "svelte";
  import type { Tone } from "./tone.ts";

  const {
    tone = "neutral",
    dot = false,
    children,
  }: { tone?: Tone; dot?: boolean; children: Snippet } = $props();
</script>

<span data-tone={tone} class:dot>{@render children()}</span>

<style>
  span {
    display: inline-flex;
    align-items: center;
    gap: 0.375rem;
    max-width: 100%;
    padding: 0.125rem 0.6rem;
    border-radius: 0.75rem;
    background: var(--tone-soft);
    color: var(--tone);
    font-size: var(--text-xs);
    font-weight: 600;
    overflow-wrap: anywhere;
  }
  .dot::before {
    content: "";
    flex: none;
    width: 0.45rem;
    height: 0.45rem;
    border-radius: 50%;
    background: currentColor;
  }
</style>
