<script lang="ts">
  import type { Schema } from "../../api/types.ts";
  import { queue } from "../../operations/queue.svelte.ts";
  import Button from "../../ui/Button.svelte";
  import Card from "../../ui/Card.svelte";
  import Field from "../../ui/Field.svelte";
  import FormDialog from "../../ui/FormDialog.svelte";

  interface Props {
    app: Schema<"AppStatus">;
    /** Its name in the catalog. */
    original: string;
    isBusy: boolean;
  }

  const { app, original, isBusy }: Props = $props();
  let isOpen = $state(false);
  let typed = $state("");

  function begin() {
    typed = app.displayName;
    isOpen = true;
  }

  function rename() {
    const displayName = ["", original].includes(typed.trim()) ? undefined : typed.trim();
    return queue.submit({ action: "rename", apps: [app.name], displayName });
  }
</script>

<Card title="Name" description="Everyone sees it as “{app.displayName}”.">
  {#snippet actions()}<Button icon="edit" disabled={isBusy} onclick={begin}>
      Rename
    </Button>{/snippet}
</Card>

{#if isOpen}
  <FormDialog
    title="Rename {app.displayName}"
    submit="Rename"
    onsubmit={rename}
    onclose={() => (isOpen = false)}
  >
    <Field
      label="Name"
      hint="Leave it empty to go back to “{original}”. Its address stays the same."
      autocomplete="off"
      bind:value={typed}
    />
  </FormDialog>
{/if}
