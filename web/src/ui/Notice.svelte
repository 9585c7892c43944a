<!-- @component A remark in a tinted box. One of danger is read out when it appears. -->
<script lang="ts">
  import type { Snippet } from "svelte";
  import Icon from "./Icon.svelte";
  import type { Tone } from "./tone.ts";

  const {
    tone = "accent",
    title,
    children,
  }: { tone?: Tone; title?: string; children: Snippet } = $props();
  const ICON = {
    neutral: "info",
    accent: "info",
    success: "check",
    warning: "alert",
    danger: "alert",
  } as const;
</script>

<div class="notice" data-tone={tone} role={tone === "danger" ? "alert" : undefined}>
  <Icon name={ICON[tone]} />
  <div class="text">
    {#if title}<p><strong>{title}</strong></p>{/if}
    {@render children()}
  </div>
</div>

<style>
  .notice {
    display: flex;
    gap: var(--space-3);
    padding: var(--space-3) var(--space-4);
    border-radius: var(--radius);
    background: var(--tone-soft);
    color: var(--tone);
    font-size: var(--text-sm);
  }
  .text {
    flex: 1;
    min-width: 0;
    color: var(--ink);
  }
  .text > :global(p + p) {
    margin-top: var(--space-1);
  }
</style>
