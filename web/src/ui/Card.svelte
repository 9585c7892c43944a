<script lang="ts">
  import type { Snippet } from "svelte";

  interface Props {
    title?: string;
    description?: string;
    actions?: Snippet;
    children?: Snippet;
  }

  const { title, description, actions, children }: Props = $props();
  const id = $props.id();
</script>

<section class="card" aria-labelledby={title && id}>
  {#if title}
    <div class="head">
      <div class="text">
        <h2 {id}>{title}</h2>
        {#if description}<p class="muted small">{description}</p>{/if}
      </div>
      {#if actions}<div class="row">{@render actions()}</div>{/if}
    </div>
  {/if}
  {@render children?.()}
</section>

<style>
  .card {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    align-content: start;
    gap: var(--space-4);
    padding: clamp(var(--space-4), 4vw, var(--space-5));
    border: 1px solid var(--line);
    border-radius: var(--radius-lg);
    background: var(--surface);
    box-shadow: var(--shadow);
  }
  .head {
    display: flex;
    flex-wrap: wrap;
    align-items: center;
    gap: var(--space-3) var(--space-4);
  }
  .text {
    flex: 1 1 auto;
    min-width: 0;
  }
  .text:has(p) {
    flex-basis: 13rem;
  }
  p {
    margin-top: var(--space-1);
  }
</style>
