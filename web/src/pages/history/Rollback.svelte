<!-- @component A rollback's plan. Across an update or a restore, it offers the data of that time too. -->
<script lang="ts">
  import type { Schema } from "../../api/types.ts";
  import { titleOf } from "../../operations/apps.ts";
  import PlanDialog from "../../operations/PlanDialog.svelte";
  import type { Proposal } from "../../operations/proposal.svelte.ts";
  import Choices from "../../ui/Choices.svelte";
  import { listed } from "../../ui/format.ts";

  interface Props {
    to: number;
    onsubmit: (proposal: Proposal) => Promise<void>;
    onclose: () => void;
  }

  const { to, onsubmit, onclose }: Props = $props();
  let withData = $state(false);

  const DATA = [
    {
      value: false,
      label: "Keep the present data",
      hint: "An earlier version may not understand what a later one has saved.",
    },
    {
      value: true,
      label: "Bring back the earlier data",
      hint: "It matches that version. What was saved since is set aside.",
    },
  ];
</script>

<PlanDialog
  request={{ action: "rollback", to, withData }}
  submit={withData ? "Roll back with data" : "Roll back"}
  otherwise="Apps and settings are already as they were then."
  {onsubmit}
  {onclose}
>
  {#snippet questions(plan: Schema<"Plan"> | undefined)}
    {@const earlierData = plan?.earlierData ?? []}
    {#if earlierData.length > 0}
      {@const legend = `What about the data of ${listed(earlierData.map(titleOf))}?`}
      <Choices {legend} options={DATA} bind:value={withData} />
      <p class="muted small">The data of other apps stays as it is now, and so do accounts.</p>
    {:else if plan?.blockers.length === 0}
      <p class="muted small">
        Apps and their settings go back. What you have saved in them stays as it is now, and so do
        people’s accounts.
      </p>
    {/if}
  {/snippet}
</PlanDialog>
