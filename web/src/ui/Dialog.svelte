<!-- @component A modal dialog; on a phone, a sheet. Bind `open`, or mount it in an `{#if}` with `onclose`. -->
<script lang="ts">
  import type { Snippet } from "svelte";
  import Button from "./Button.svelte";

  interface Props {
    title: string;
    open?: boolean;
    wide?: boolean;
    /** The person closed it. */
    onclose?: () => void;
    children: Snippet;
    actions?: Snippet;
  }

  let { title, open = $bindable(true), wide = false, onclose, children, actions }: Props = $props();
  const id = $props.id();

  function show(dialog: HTMLDialogElement) {
    const opener = document.activeElement;
    dialog.showModal();
    dialog
      .querySelector<HTMLElement>("input:not([type=radio], [readonly]), input:checked")
      ?.focus();
    // A dialog that is removed rather than closed does not give the focus back by itself.
    return () => {
      if (opener instanceof HTMLElement) queueMicrotask(() => opener.focus());
    };
  }

  function close() {
    open = false;
    onclose?.();
  }
</script>

{#if open}
  <dialog class:wide aria-labelledby={id} onclose={close} {@attach show}>
    <div class="head">
      <h2 {id}>{title}</h2>
      <Button variant="quiet" size="sm" icon="close" label="Close" onclick={close} />
    </div>
    <div class="stack">{@render children()}</div>
    {#if actions}<div class="actions">{@render actions()}</div>{/if}
  </dialog>
{/if}

<style>
  dialog {
    width: 30rem;
    padding: var(--space-5);
    border: 1px solid var(--line);
    border-radius: var(--radius-lg);
    background: var(--surface);
    box-shadow: var(--shadow-lg);
    color: inherit;
    animation: rise 0.18s ease-out;
  }
  .wide {
    width: 42rem;
  }
  dialog::backdrop {
    background: #1a140c80;
    backdrop-filter: blur(2px);
  }
  .head {
    display: flex;
    align-items: center;
    justify-content: space-between;
    gap: var(--space-3);
    margin: -0.4rem -0.5rem var(--space-3) 0;
  }
  h2 {
    min-width: 0;
    font-size: 1.25rem;
  }
  .actions {
    display: flex;
    flex-wrap: wrap;
    justify-content: end;
    gap: var(--space-2);
    margin-top: var(--space-5);
  }
  @media (width < 36rem) {
    dialog,
    .wide {
      width: 100%;
      max-width: none;
      margin-bottom: 0;
      padding-bottom: max(var(--space-5), env(safe-area-inset-bottom));
      border-radius: var(--radius-lg) var(--radius-lg) 0 0;
    }
    .actions > :global(.button) {
      flex: 1 1 auto;
    }
  }
  @keyframes rise {
    from {
      translate: 0 0.75rem;
    }
  }
</style>
