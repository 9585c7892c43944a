<!-- @component Opens, starts, restarts and stops an app. -->
<script lang="ts">
  import { Action } from "../../api/action.svelte.ts";
  import type { Schema } from "../../api/types.ts";
  import PlanDialog from "../../operations/PlanDialog.svelte";
  import { queue } from "../../operations/queue.svelte.ts";
  import Button from "../../ui/Button.svelte";
  import { toast } from "../../ui/toast.svelte.ts";

  interface Props {
    app: Schema<"AppStatus">;
    isBusy: boolean;
    canStop: boolean;
  }

  const { app, isBusy, canStop }: Props = $props();
  const name = $derived(app.name);
  const isStopped = $derived(app.state === "stopped");
  const work = new Action(toast.error);
  let isStopping = $state(false);

  function run() {
    void work.run(() => queue.submit({ action: isStopped ? "start" : "restart", apps: [name] }));
  }
</script>

{#if app.url && !isStopped}<Button variant="primary" href="/apps/{name}/">Open</Button>{/if}
<Button
  variant={isStopped ? "primary" : "secondary"}
  icon={isStopped ? "play" : "restart"}
  busy={work.isBusy || isBusy}
  onclick={run}
>
  {isStopped ? "Start" : "Restart"}
</Button>
{#if canStop && !isStopped}
  <Button icon="stop" disabled={isBusy} onclick={() => (isStopping = true)}>Stop</Button>
{/if}

{#if isStopping}
  <PlanDialog
    request={{ action: "stop", apps: [name] }}
    submit="Stop"
    onclose={() => (isStopping = false)}
  >
    <p class="muted small">It stays stopped until you start it, also after the server restarts.</p>
  </PlanDialog>
{/if}
