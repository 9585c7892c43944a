<!-- @component When everything was last backed up, what is still to be done, and each app's proof. -->
<script lang="ts">
  import type { Schema } from "../../api/types.ts";
  import { titleOf } from "../../operations/apps.ts";
  import Facts from "../../operations/Facts.svelte";
  import Picture from "../../operations/Picture.svelte";
  import { queue } from "../../operations/queue.svelte.ts";
  import Badge from "../../ui/Badge.svelte";
  import Button from "../../ui/Button.svelte";
  import Card from "../../ui/Card.svelte";
  import Empty from "../../ui/Empty.svelte";
  import { dateTime, relativeTime } from "../../ui/format.ts";
  import Notice from "../../ui/Notice.svelte";
  import Row from "../../ui/Row.svelte";
  import Rows from "../../ui/Rows.svelte";
  import QueueButton from "./QueueButton.svelte";
  import RecoveryKey from "./RecoveryKey.svelte";
  import { describeSchedule, verdictOf } from "./standing.ts";
  import TargetDialog from "./TargetDialog.svelte";

  interface Props {
    status: Schema<"BackupStatus">;
    reload: () => Promise<void>;
  }

  const { status, reload }: Props = $props();
  const { lastBackup, apps } = $derived(status);
  const extent = $derived(apps.some((app) => app.leftOut.length > 0) ? "Last" : "Everything was");
  let isChoosing = $state(false);

  function detailOf(app: Schema<"AppBackupStatus">): string | undefined {
    const { lastBackup, lastProven, leftOut } = app;
    if (!lastBackup) return undefined;
    const without = leftOut.length > 0 ? `, without ${leftOut.join(", ")}` : "";
    const saved = `Backed up ${relativeTime(lastBackup)}${without}`;
    return lastProven ? `${saved} · Restore proven ${relativeTime(lastProven)}` : saved;
  }
</script>

<Card
  title={lastBackup ? `${extent} backed up ${relativeTime(lastBackup)}` : "No full backup yet"}
  description={lastBackup ? dateTime(lastBackup) : undefined}
>
  <Facts
    facts={{
      When: describeSchedule(status.settings),
      Where: status.isDefaultTarget ? "Beside the apps’ data" : status.target,
    }}
  />
  {#if status.isOnThisDisk}
    <Notice tone="warning" title="Backups are on the same disk as the data">
      <p>They undo mistakes, but would be lost with that disk.</p>
      <p><Button size="sm" onclick={() => (isChoosing = true)}>Choose another place</Button></p>
    </Notice>
  {/if}
</Card>

{#if !status.isKeyKept}<RecoveryKey {status} {reload} />{/if}

<Card
  title="Apps"
  description="A drill proves a backup: it starts a copy of the app from it, cut off from everything, checks its health and throws it away."
>
  {#snippet actions()}
    {#if apps.filter((app) => app.lastBackup).length > 1}
      <QueueButton request={{ action: "verify" }} icon="shield">Prove all</QueueButton>
    {/if}
  {/snippet}
  {#if apps.length > 0}
    <Rows>
      {#each apps as one (one.app)}
        {@const { tone, label } = verdictOf(one, queue.all)}
        {@const title = titleOf(one.app)}
        <Row {title} detail={detailOf(one)}>
          {#snippet picture()}<Picture name={one.app} size={40} />{/snippet}
          {#snippet badges()}<Badge {tone}>{label}</Badge>{/snippet}
          {#if one.lastBackup}
            <QueueButton
              request={{ action: "verify", apps: [one.app] }}
              aria-label="Prove the backup of {title}"
            >
              Prove
            </QueueButton>
          {:else}
            <QueueButton
              request={{ action: "backup", apps: [one.app] }}
              aria-label="Back up {title}"
            >
              Back up
            </QueueButton>
          {/if}
        </Row>
      {/each}
    </Rows>
  {:else}
    <Empty icon="catalog" title="No apps yet">
      Each app that you install is backed up. If this machine replaces another, bring that one back.
      {#snippet action()}
        <Button icon="archive" href="/backups?tab=restore">Restore from a backup</Button>
      {/snippet}
    </Empty>
  {/if}
</Card>

{#if isChoosing}<TargetDialog {status} {reload} onclose={() => (isChoosing = false)} />{/if}
