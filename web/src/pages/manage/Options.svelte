<script lang="ts">
  import { Action } from "../../api/action.svelte.ts";
  import type { Schema } from "../../api/types.ts";
  import OptionFields from "../../operations/OptionFields.svelte";
  import { changedOptions, type Edits } from "../../operations/options.ts";
  import { queue } from "../../operations/queue.svelte.ts";
  import Button from "../../ui/Button.svelte";
  import Card from "../../ui/Card.svelte";
  import Notice from "../../ui/Notice.svelte";

  const { entry, isBusy }: { entry: Schema<"CatalogApp">; isBusy: boolean } = $props();
  const action = new Action();
  let edits = $state.raw<Edits>({});
  const changed = $derived(changedOptions(entry.options, edits));
  const isEdited = $derived(Object.keys(changed).length > 0);

  function save(event: SubmitEvent) {
    event.preventDefault();
    const { name } = entry;
    void action.run(() =>
      queue.submit({ action: "set", apps: [name], options: { [name]: changed } }),
    );
  }
</script>

<Card
  title="Options"
  description="Saving may restart the app. If it does not come up, the old values come back."
>
  <form class="stack" onsubmit={save}>
    <OptionFields options={entry.options} bind:edits />
    {#if action.error}<Notice tone="danger">{action.error}</Notice>{/if}
    <div class="row">
      <Button type="submit" variant="primary" busy={action.isBusy} disabled={isBusy || !isEdited}>
        Save options
      </Button>
      {#if isEdited && !isBusy}<Button variant="quiet" onclick={() => (edits = {})}>
          Discard
        </Button>{/if}
    </div>
  </form>
</Card>
