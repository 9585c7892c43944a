<!-- @component On an app's page: its last backup, and when a restore was last proven. -->
<script lang="ts">
  import Facts from "../../operations/Facts.svelte";
  import { queue } from "../../operations/queue.svelte.ts";
  import Badge from "../../ui/Badge.svelte";
  import Button from "../../ui/Button.svelte";
  import Card from "../../ui/Card.svelte";
  import { dateTime } from "../../ui/format.ts";
  import Loaded from "../../ui/Loaded.svelte";
  import QueueButton from "./QueueButton.svelte";
  import { verdictOf } from "./standing.ts";
  import { liveStatus } from "./status.ts";

  const { name, isBusy }: { name: string; isBusy: boolean } = $props();
  const status = liveStatus();
  const own = $derived(status.value?.apps.find(({ app }) => app === name));
  const when = (time?: string | null) => (time ? dateTime(time) : "Never");
</script>

<Card title="Backups">
  {#snippet actions()}
    {#if own}
      {@const { tone, label } = verdictOf(own, queue.all)}
      <Badge {tone} dot>{label}</Badge>
    {/if}
  {/snippet}
  <Loaded resource={status}>
    <Facts
      facts={{
        "Last backed up": when(own?.lastBackup),
        "Restore last proven": when(own?.lastProven),
        ...(own?.leftOut.length ? { "In no backup": own.leftOut.join(", ") } : {}),
      }}
    />
    <div class="row">
      <QueueButton request={{ action: "backup", apps: [name] }} icon="archive" disabled={isBusy}>
        Back up now
      </QueueButton>
      {#if own?.lastBackup}
        <QueueButton request={{ action: "verify", apps: [name] }} icon="shield" disabled={isBusy}>
          Prove
        </QueueButton>
        <Button size="sm" icon="undo" href="/backups?tab=restore&app={name}">Restore</Button>
      {/if}
    </div>
  </Loaded>
</Card>
