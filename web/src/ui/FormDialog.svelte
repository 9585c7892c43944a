<!-- @component A dialog that does one thing. Mount it in an `{#if}`. It shows why `onsubmit` failed. -->
<script lang="ts">
  import type { Snippet } from "svelte";
  import { Action } from "../api/action.svelte.ts";
  import Button from "./Button.svelte";
  import Dialog from "./Dialog.svelte";
  import Notice from "./Notice.svelte";

  interface Props {
    title: string;
    /** The button's text. */
    submit: string;
    danger?: boolean;
    disabled?: boolean;
    onsubmit: () => Promise<unknown>;
    /** It was cancelled, or `onsubmit` succeeded. */
    onclose: () => void;
    children: Snippet;
  }

  const { title, submit, danger = false, disabled, onsubmit, onclose, children }: Props = $props();
  const id = $props.id();
  const action = new Action();

  async function send(event: SubmitEvent) {
    event.preventDefault();
    if (await action.run(onsubmit)) onclose();
  }
</script>

<Dialog {title} {onclose}>
  <form {id} class="stack" onsubmit={send}>
    {@render children()}
    {#if action.error}<Notice tone="danger">{action.error}</Notice>{/if}
  </form>
  {#snippet actions()}
    <Button onclick={onclose}>Cancel</Button>
    <Button
      type="submit"
      form={id}
      variant={danger ? "danger" : "primary"}
      busy={action.isBusy}
      {disabled}
    >
      {submit}
    </Button>
  {/snippet}
</Dialog>
