<script lang="ts">
  import Button from "./Button.svelte";
  import Icon from "./Icon.svelte";
  import { toast } from "./toast.svelte.ts";
</script>

<div class="toasts" aria-live="polite">
  {#each toast.shown as item (item)}
    <div class="toast" data-tone={item.tone}>
      <Icon name={item.tone === "success" ? "check" : "alert"} />
      <p>{item.text}</p>
      <Button
        variant="quiet"
        size="sm"
        icon="close"
        label="Dismiss"
        onclick={() => toast.dismiss(item)}
      />
    </div>
  {/each}
</div>

<style>
  .toasts {
    position: fixed;
    right: var(--space-4);
    bottom: var(--space-4);
    z-index: 20;
    display: grid;
    gap: var(--space-2);
    width: min(24rem, 100vw - 2 * var(--space-4));
  }
  .toast {
    display: flex;
    align-items: center;
    gap: var(--space-3);
    min-width: 0;
    padding: var(--space-2) var(--space-2) var(--space-2) var(--space-4);
    border: 1px solid var(--line);
    border-radius: var(--radius);
    background: var(--surface);
    box-shadow: var(--shadow-lg);
    color: var(--tone);
  }
  p {
    flex: 1;
    min-width: 0;
    color: var(--ink);
    font-size: var(--text-sm);
  }
  @media (width < 48rem) {
    .toasts {
      bottom: calc(4.5rem + env(safe-area-inset-bottom));
    }
  }
</style>
