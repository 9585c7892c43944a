<!-- @component What installing an app would do, its options, and the button that does it. -->
<script lang="ts">
  import { Action } from "../../api/action.svelte.ts";
  import type { Schema } from "../../api/types.ts";
  import OptionFields from "../../operations/OptionFields.svelte";
  import { changedOptions, type Edits } from "../../operations/options.ts";
  import PlanView from "../../operations/PlanView.svelte";
  import { Proposal } from "../../operations/proposal.svelte.ts";
  import Button from "../../ui/Button.svelte";
  import Card from "../../ui/Card.svelte";
  import Notice from "../../ui/Notice.svelte";

  let { app, edits = $bindable() }: { app: Schema<"CatalogApp">; edits: Edits } = $props();
  const name = $derived(app.name);
  const proposal = new Proposal(() => ({ action: "install", apps: [name] }));
  const action = new Action();

  function install(event: SubmitEvent) {
    event.preventDefault();
    const changed = changedOptions(app.options, edits);
    const options = Object.keys(changed).length > 0 ? { [name]: changed } : {};
    void action.run(() => proposal.submit({ options }));
  }
</script>

<form onsubmit={install}>
  <Card title="What will happen" description="If a step fails, Bloud undoes the whole change.">
    <PlanView {proposal} />
    {#if app.options.length > 0}
      <div class="part stack">
        <div>
          <h3>Options</h3>
          <p class="muted small">You can change these later.</p>
        </div>
        <OptionFields options={app.options} bind:edits />
      </div>
    {/if}
    {#if action.error}<Notice tone="danger">{action.error}</Notice>{/if}
    <div class="part row">
      <Button
        type="submit"
        variant="primary"
        icon="download"
        busy={action.isBusy}
        disabled={!proposal.isReady}
      >
        Install
      </Button>
    </div>
  </Card>
</form>

<style>
  .part {
    padding-top: var(--space-4);
    border-top: 1px solid var(--line);
  }
</style>
