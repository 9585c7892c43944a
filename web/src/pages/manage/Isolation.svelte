<!-- @component Whether an app shares the dashboard's origin, and the switch that gives it its own. -->
<script lang="ts">
  import type { Schema } from "../../api/types.ts";
  import PlanDialog from "../../operations/PlanDialog.svelte";
  import Card from "../../ui/Card.svelte";
  import Checkbox from "../../ui/Checkbox.svelte";

  interface Props {
    name: string;
    embedding: NonNullable<Schema<"AppStatus">["embedding"]>;
    isBusy: boolean;
  }

  const { name, embedding, isBusy }: Props = $props();
  const { isolated, origin, reason } = $derived(embedding);
  let isAsking = $state(false);

  const WHY = {
    declared: "It always has one, because it cannot work below another address.",
    foreign: "It always has one, because it does not come with Bloud.",
    insecure: "It needs one for as long as this server has no HTTPS.",
    owner: "",
  };
  const isForced = $derived(reason === "declared" || reason === "foreign");
  const description = $derived(
    origin === "shared"
      ? "It shares this dashboard’s address, so its pages could act in the name of whoever opens them."
      : `It has a ${origin} of its own, so its pages cannot use this dashboard. ${reason ? WHY[reason] : ""}`,
  );

  function ask(event: Event) {
    // The box changes once the app has moved.
    event.preventDefault();
    isAsking = true;
  }
</script>

<Card title="Isolation" {description}>
  {#if !isForced}
    <Checkbox
      label="Isolate this app"
      hint="Gives it an address of its own. It still opens here."
      role="switch"
      checked={isolated}
      disabled={isBusy}
      onclick={ask}
    />
  {/if}
</Card>

{#if isAsking}
  <PlanDialog
    request={{ action: "isolate", apps: [name], isolated: !isolated }}
    submit={isolated ? "Stop isolating" : "Isolate"}
    onclose={() => (isAsking = false)}
  >
    <p class="muted small">
      Its address may change, and what it keeps in people’s browsers does not move with it.
    </p>
  </PlanDialog>
{/if}
