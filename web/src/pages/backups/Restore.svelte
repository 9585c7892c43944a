<!-- @component The backups at the target, and the way back to one of them. -->
<script lang="ts">
  import { api, data } from "../../api/client.ts";
  import type { Schema } from "../../api/types.ts";
  import { entryOf, isBare, statusOf } from "../../operations/apps.ts";
  import PlanDialog from "../../operations/PlanDialog.svelte";
  import type { Proposal } from "../../operations/proposal.svelte.ts";
  import { afterOperations, queue } from "../../operations/queue.svelte.ts";
  import { router } from "../../shell/router.svelte.ts";
  import Card from "../../ui/Card.svelte";
  import Empty from "../../ui/Empty.svelte";
  import Loaded from "../../ui/Loaded.svelte";
  import Notice from "../../ui/Notice.svelte";
  import Shelf from "./Shelf.svelte";
  import { HOST, shelve } from "./standing.ts";
  import WholeServer from "./WholeServer.svelte";

  interface Props {
    status: Schema<"BackupStatus">;
    reload: () => Promise<void>;
  }

  const { status, reload }: Props = $props();
  const backups = afterOperations(() => data(api.GET("/api/backups"))).keepFresh();
  const isSystem = (app: string) => (statusOf(app) ?? entryOf(app))?.isSystem === true;

  const isRestoringAll = $derived(
    queue.pending.some(({ request }) => request.action === "restore" && !request.apps?.length),
  );
  let asked = $state.raw<Schema<"Request">>();
  let newAddress = $state<string | null>();

  function ask({ subject, id }: Schema<"Backup">) {
    asked = { action: "restore", apps: subject === HOST ? [] : [subject], snapshot: id };
  }

  async function restore(proposal: Proposal) {
    newAddress = proposal.preview.value?.plan.url;
    await proposal.submit();
  }
</script>

{#if isRestoringAll}
  <Notice tone="warning" title="You will be signed out">
    {#if newAddress}
      This server moves to its old address meanwhile, so this page may stop answering. Give it a few
      minutes, and then <a href="{newAddress}/auth/login">sign in at {newAddress}</a> with an account
      from the backup.
    {:else}
      Once everything is back, the sign-in page opens. Use an account from the backup.
    {/if}
  </Notice>
{:else}
  {#if isBare()}
    <WholeServer
      {status}
      newest={backups.value?.find(({ subject }) => subject === HOST)}
      reload={() => Promise.all([reload(), backups.reload()])}
      onrestore={() => (asked = { action: "restore" })}
    />
  {/if}

  <Card
    title="All backups"
    description="A restore sets the present data aside until it has worked."
  >
    <Loaded resource={backups}>
      {#snippet children(all: Schema<"Backup">[])}
        <div>
          {#each shelve(all, isSystem) as { subject, backups } (subject)}
            <Shelf
              {subject}
              {backups}
              isSystem={isSystem(subject)}
              open={subject === router.query("app")}
              onrestore={ask}
            />
          {/each}
        </div>
      {/snippet}
      {#snippet empty()}
        <Empty icon="archive" title="No backups yet">They will be listed here, app by app.</Empty>
      {/snippet}
    </Loaded>
  </Card>
{/if}

{#if asked}
  <PlanDialog
    request={asked}
    submit="Restore"
    onsubmit={restore}
    onclose={() => (asked = undefined)}
  >
    {#if asked.apps?.length}
      <p class="muted small">
        What was saved since that backup is set aside, and comes back by itself if the restore
        fails.
      </p>
    {:else}
      <Notice tone="warning" title="Everyone is signed out">
        The accounts in the backup replace those here, the one you are using too. Afterwards, sign
        in with a name and password from the old server.
      </Notice>
    {/if}
  </PlanDialog>
{/if}
