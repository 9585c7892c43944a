<!-- @component Has an app try its connections again. It keeps running meanwhile. -->
<script lang="ts">
  import { Action } from "../../api/action.svelte.ts";
  import { queue } from "../../operations/queue.svelte.ts";
  import Button from "../../ui/Button.svelte";
  import { toast } from "../../ui/toast.svelte.ts";

  const { app }: { app: string } = $props();
  const work = new Action(toast.error);
  const isQueued = $derived(
    queue.pending.some(({ request }) => request.action === "retry" && request.apps?.includes(app)),
  );

  function retry() {
    void work.run(() => queue.submit({ action: "retry", apps: [app] }));
  }
</script>

<p>
  <Button size="sm" icon="restart" busy={work.isBusy || isQueued} onclick={retry}>Try again</Button>
</p>

<style>
  p {
    margin-top: var(--space-2);
  }
</style>
