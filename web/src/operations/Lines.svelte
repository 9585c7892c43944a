<!-- @component What will change, or what did. -->
<script lang="ts">
  import Icon from "../ui/Icon.svelte";
  import type { Line } from "./changes.ts";

  const { lines }: { lines: Line[] } = $props();
</script>

<ul class="plain stack">
  {#each lines as { icon, tone, text, detail }, index (index)}
    <li>
      <span class="mark" data-tone={tone}><Icon name={icon} size={16} /></span>
      <p>
        {text}
        {#if detail}<span class="muted small">{detail}</span>{/if}
      </p>
    </li>
  {/each}
</ul>

<style>
  ul {
    --gap: var(--space-3);
  }
  li {
    display: flex;
    align-items: start;
    gap: var(--space-3);
  }
  .mark {
    display: grid;
    flex: none;
    place-items: center;
    width: 1.75rem;
    height: 1.75rem;
    border-radius: 50%;
    background: var(--tone-soft);
    color: var(--tone);
  }
  p {
    min-width: 0;
    padding-top: 0.125rem;
    overflow-wrap: anywhere;
  }
  p span {
    display: block;
  }
</style>
