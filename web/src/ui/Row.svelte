<script lang="ts">
  import type { Snippet } from "svelte";

  interface Props {
    title: string;
    detail?: string;
    picture?: Snippet;
    /** Stands after the title. */
    badges?: Snippet;
    /** Stands at the end. */
    children?: Snippet;
  }

  const { title, detail, picture, badges, children }: Props = $props();
</script>

<li>
  {@render picture?.()}
  <div class="text">
    <div class="title"><strong>{title}</strong>{@render badges?.()}</div>
    {#if detail}<p class="muted small">{detail}</p>{/if}
  </div>
  {#if children}<div class="row">{@render children()}</div>{/if}
</li>

<style>
  li {
    display: flex;
    align-items: center;
    gap: var(--space-3);
    padding: var(--space-3) 0;
  }
  .text {
    flex: 1;
    min-width: 0;
    overflow-wrap: anywhere;
  }
  .title {
    display: flex;
    flex-wrap: wrap;
    align-items: center;
    gap: 0.125rem var(--space-2);
  }
  .row {
    justify-content: end;
    max-width: 50%;
  }
</style>
