<!-- @component An installed app's page. -->
<script lang="ts">
  import { installedApps } from "../../api/session.svelte.ts";
  import { entryOf, statusOf, titleOf } from "../../operations/apps.ts";
  import KeptData from "../../operations/KeptData.svelte";
  import Picture from "../../operations/Picture.svelte";
  import Progress from "../../operations/Progress.svelte";
  import { queue } from "../../operations/queue.svelte.ts";
  import { isOver } from "../../operations/updates.ts";
  import { router } from "../../shell/router.svelte.ts";
  import type { PageProps } from "../../shell/routes.ts";
  import { scrollUpFor } from "../../shell/scroll.svelte.ts";
  import Button from "../../ui/Button.svelte";
  import Empty from "../../ui/Empty.svelte";
  import Loaded from "../../ui/Loaded.svelte";
  import Page from "../../ui/Page.svelte";
  import Tabs from "../../ui/Tabs.svelte";
  import Controls from "./Controls.svelte";
  import Logs from "./Logs.svelte";
  import Overview from "./Overview.svelte";
  import Settings from "./Settings.svelte";

  const { name }: PageProps = $props();
  const TABS = { overview: "Overview", logs: "Logs", settings: "Settings" };

  const app = $derived(statusOf(name));
  const entry = $derived(entryOf(name));
  const operation = $derived(queue.about(name));
  const runningId = $derived(operation && !isOver(operation) ? operation.id : undefined);
  const isBusy = $derived(runningId !== undefined);
  const tab = $derived(Object.keys(TABS).find((key) => key === router.query("tab")) ?? "overview");

  scrollUpFor(() => runningId);
</script>

<Page title={titleOf(name)} lead={entry?.description} back={{ href: "/", label: "Home" }} narrow>
  {#snippet picture()}
    {#if entry}<Picture {name} size={64} />{/if}
  {/snippet}
  {#snippet actions()}
    {#if app}<Controls {app} {isBusy} canStop={entry?.isEssential === false} />{/if}
  {/snippet}
  {#if operation}<Progress {operation} />{/if}
  <Loaded resource={installedApps}>
    {#if app}
      <Tabs
        label="Parts of this page"
        tabs={Object.entries(TABS).map(([key, label]) => ({
          href: `/manage/${name}?tab=${key}`,
          label,
          isCurrent: key === tab,
        }))}
      />
      {#if tab === "overview"}
        <Overview {app} {entry} {isBusy} />
      {:else if tab === "logs"}
        <Logs {name} />
      {:else if entry}
        <Settings {app} {entry} {isBusy} />
      {/if}
    {:else if !isBusy}
      <Empty icon="catalog" title="{titleOf(name)} is not installed">
        {#snippet action()}
          {#if entry?.inCatalog}<Button variant="primary" href="/catalog/{name}">
              See it in the catalog
            </Button>{/if}
          <Button href="/">Go home</Button>
        {/snippet}
      </Empty>
      {#if entry?.dataKept}<KeptData app={name} />{/if}
    {/if}
  </Loaded>
</Page>
