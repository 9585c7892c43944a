<script lang="ts">
  import type { Schema } from "../../api/types.ts";
  import { titleOf } from "../../operations/apps.ts";
  import { updates } from "../../operations/available.ts";
  import Picture from "../../operations/Picture.svelte";
  import Progress from "../../operations/Progress.svelte";
  import { queue } from "../../operations/queue.svelte.ts";
  import { isOver } from "../../operations/updates.ts";
  import { reword } from "../../operations/words.ts";
  import { scrollUpFor } from "../../shell/scroll.svelte.ts";
  import Badge from "../../ui/Badge.svelte";
  import Button from "../../ui/Button.svelte";
  import Card from "../../ui/Card.svelte";
  import Empty from "../../ui/Empty.svelte";
  import Loaded from "../../ui/Loaded.svelte";
  import Page from "../../ui/Page.svelte";
  import Row from "../../ui/Row.svelte";
  import Rows from "../../ui/Rows.svelte";
  import Automatic from "./Automatic.svelte";
  import { describeUpdate, isRoutine, lastTry } from "./offers.ts";
  import UpdateAll from "./UpdateAll.svelte";
  import UpdateDialog from "./UpdateDialog.svelte";

  void updates.reload();

  const available = $derived(updates.value?.available ?? []);
  const running = $derived(queue.pending.find(({ request }) => request.action === "update"));
  const failed = $derived(
    available
      .flatMap(({ app }) => lastTry(queue.all, app) ?? [])
      .filter(({ status }) => status === "failed"),
  );
  let chosen = $state<string>();
  let isAskingForAll = $state(false);

  scrollUpFor(() => running?.id);

  function detailOf(update: Schema<"Update">): string {
    const reasons = update.blockers.map((blocker) => reword(blocker, titleOf));
    return [describeUpdate(update), ...reasons].join(" · ");
  }
</script>

<Page
  title="Updates"
  lead="An update that fails is undone, with the app’s files and database."
  narrow
>
  {#snippet actions()}
    {#if available.filter(isRoutine).length > 1}
      <Button
        variant="primary"
        icon="update"
        disabled={running !== undefined}
        onclick={() => (isAskingForAll = true)}
      >
        Update all
      </Button>
    {/if}
  {/snippet}
  {#each running ? [running, ...failed] : failed as operation (operation.id)}
    <Progress {operation} />
  {/each}
  <Loaded resource={updates}>
    {#snippet children({ automatic }: Schema<"Updates">)}
      {#if available.length > 0}
        <Card title="Available">
          <Rows>
            {#each available as update (update.app)}
              {@const { app, blockers, needsOwner } = update}
              {@const tried = lastTry(queue.all, app)}
              <Row title={titleOf(app)} detail={detailOf(update)}>
                {#snippet picture()}<Picture name={app} size={40} />{/snippet}
                {#snippet badges()}
                  {#if tried?.status === "failed"}<Badge tone="danger">Failed last time</Badge>{/if}
                  {#if blockers.length > 0}
                    <Badge tone="warning">Held back</Badge>
                  {:else if needsOwner}
                    <Badge tone="warning">Needs your say</Badge>
                  {/if}
                {/snippet}
                <Button
                  size="sm"
                  aria-label="Update {titleOf(app)}"
                  busy={tried && !isOver(tried)}
                  onclick={() => (chosen = app)}
                >
                  Update
                </Button>
              </Row>
            {/each}
          </Rows>
        </Card>
      {:else}
        <Card>
          <Empty icon="check" tone="success" title="Every app is up to date">
            New versions come with a new Bloud, and when you refresh an
            <a href="/settings">added catalog</a>.
          </Empty>
        </Card>
      {/if}
      <Automatic {automatic} />
    {/snippet}
  </Loaded>
</Page>

{#if chosen}
  <UpdateDialog app={chosen} onclose={() => (chosen = undefined)} />
{:else if isAskingForAll}
  <UpdateAll {available} onclose={() => (isAskingForAll = false)} />
{/if}
