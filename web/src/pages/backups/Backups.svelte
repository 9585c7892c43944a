<script lang="ts">
  import type { Schema } from "../../api/types.ts";
  import { isBare } from "../../operations/apps.ts";
  import Progress from "../../operations/Progress.svelte";
  import { queue } from "../../operations/queue.svelte.ts";
  import { isAboutBackups } from "../../operations/updates.ts";
  import { router } from "../../shell/router.svelte.ts";
  import { scrollUpFor } from "../../shell/scroll.svelte.ts";
  import Loaded from "../../ui/Loaded.svelte";
  import Page from "../../ui/Page.svelte";
  import Tabs from "../../ui/Tabs.svelte";
  import Overview from "./Overview.svelte";
  import QueueButton from "./QueueButton.svelte";
  import RecoveryKey from "./RecoveryKey.svelte";
  import Restore from "./Restore.svelte";
  import Schedule from "./Schedule.svelte";
  import { liveStatus } from "./status.ts";
  import Target from "./Target.svelte";

  const TABS = { overview: "Overview", restore: "Restore", settings: "Settings" };

  const live = liveStatus();
  const { reload } = live;
  const tab = $derived(Object.keys(TABS).find((key) => key === router.query("tab")) ?? "overview");
  const tabs = $derived(
    Object.entries(TABS).map(([key, label]) => ({
      href: `/backups?tab=${key}`,
      label,
      isCurrent: key === tab,
    })),
  );

  const isOurs = ({ request }: Schema<"Operation">) => isAboutBackups(request.action);
  const running = $derived(queue.pending.find(isOurs));
  const operation = $derived(running ?? queue.all.find(isOurs));

  scrollUpFor(() => running?.id);
</script>

<Page title="Backups" lead="Encrypted copies of every app’s data, and of the accounts." narrow>
  {#snippet actions()}
    <!-- Whoever is about to restore a server should not be invited to back the empty one up. -->
    {#if live.value && !(tab === "restore" && isBare())}
      <QueueButton request={{ action: "backup" }} variant="primary" size="md" icon="archive">
        Back up now
      </QueueButton>
    {/if}
  {/snippet}
  {#if operation}<Progress {operation} />{/if}
  <Tabs label="Parts of this page" {tabs} />
  <Loaded resource={live}>
    {#snippet children(status: Schema<"BackupStatus">)}
      {#if status.isTargetLost}
        <Target {status} {reload} />
      {:else if tab === "overview"}
        <Overview {status} {reload} />
      {:else if tab === "restore"}
        <Restore {status} {reload} />
      {:else}
        <Target {status} {reload} />
        <RecoveryKey {status} {reload} />
        <Schedule settings={status.settings} {reload} />
      {/if}
    {/snippet}
  </Loaded>
</Page>
