<!-- @component Queues each routine update by itself, so that one which fails takes no other back. -->
<script lang="ts">
  import type { Schema } from "../../api/types.ts";
  import { titleOf } from "../../operations/apps.ts";
  import type { Line } from "../../operations/changes.ts";
  import Lines from "../../operations/Lines.svelte";
  import { queue } from "../../operations/queue.svelte.ts";
  import { listed, plural } from "../../ui/format.ts";
  import FormDialog from "../../ui/FormDialog.svelte";
  import Notice from "../../ui/Notice.svelte";
  import { describeUpdate, isRoutine } from "./offers.ts";

  const { available, onclose }: { available: Schema<"Update">[]; onclose: () => void } = $props();
  const routine = $derived(available.filter(isRoutine));
  const others = $derived(available.filter((update) => !isRoutine(update)));

  function lineOf(update: Schema<"Update">): Line {
    const text = `Update ${titleOf(update.app)}`;
    return { icon: "download", tone: "accent", text, detail: describeUpdate(update) };
  }

  async function updateAll() {
    for (const { app } of routine) await queue.submit({ action: "update", apps: [app] });
  }
</script>

<FormDialog
  title="Update {plural(routine.length, 'app')}?"
  submit="Update"
  onsubmit={updateAll}
  {onclose}
>
  <Lines lines={routine.map(lineOf)} />
  {#if others.length > 0}
    <Notice tone="neutral">
      Left for you to look at: {listed(others.map(({ app }) => titleOf(app)))}.
    </Notice>
  {/if}
  <p class="muted small">One goes after the other. One that fails is undone, and the rest go on.</p>
</FormDialog>
