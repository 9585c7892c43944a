<!-- @component Asks before it deletes the data that an uninstalled app left. -->
<script lang="ts">
  import { titleOf } from "./apps.ts";
  import PlanDialog from "./PlanDialog.svelte";

  const { app, onclose }: { app: string; onclose: () => void } = $props();
  const title = $derived(titleOf(app));
</script>

<PlanDialog
  request={{ action: "clear-data", apps: [app] }}
  submit="Delete for good"
  danger
  otherwise="This deletes the files, databases and passwords of {title}. Rolling back does not bring them back. Shared folders stay."
  {onclose}
/>
