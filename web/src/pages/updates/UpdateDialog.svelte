<!-- @component The plan of one app's update. -->
<script lang="ts">
  import PlanDialog from "../../operations/PlanDialog.svelte";

  const { app, onclose }: { app: string; onclose: () => void } = $props();
</script>

<PlanDialog request={{ action: "update", apps: [app] }} submit="Update" {onclose}>
  <p class="muted small">
    It stops for a snapshot of its files and database. If it does not start well afterwards, its
    version and its data go back together.
  </p>
</PlanDialog>
