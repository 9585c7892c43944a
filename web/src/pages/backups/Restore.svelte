<!-- @component The backups at the target, and the way back to one of them. -->
<script lang="ts">
  import { api, data } from "../../api/client.ts";
  import type { Schema } from "../../api/types.ts";
  import { entryOf, isBare, statusOf } from "../../operations/apps.ts";
  import type { Proposal } from "../../operations/proposal.svelte.ts";
  import { afterOperations, queue } from "../../operations/queue.svelte.ts";
  import { router } from "../../shell/router.svelte.ts";
  import Card from "../../ui/Card.svelte";
  import Empty from "../../ui/Empty.svelte";
  import Loaded from "../../ui/Loaded.svelte";
  import Notice from "../../ui/Notice.svelte";
  import RestoreDialog from "./RestoreDialog.svelte";
  import Shelf from "./Shelf.svelte";
  import { HOST, isApp, shelve } from "./standing.ts";
  import WholeServer from "./WholeServer.svelte";

  interface Props {
    status: Schema<"BackupStatus">;
    reload: () => Promise<void>;
  }

  const { status, reload }: Props = $props();
  const backups = afterOperations(() => data(api.GET("/api/backups"))).keepFresh();
  const isSystem = (app: string) => (statusOf(app) ?? entryOf(app))?.isSystem === true;

  const shelves = $derived(shelve(backups.value ?? [], isSystem));
  const dispensable = $derived(
    shelves.map(({ subject }) => subject).filter((app) => isApp(app) && !isSystem(app)),
  );

  const isWhole = ({ request }: Schema<"Operation">) =>
    request.action === "restore" && !request.apps?.length;
  const latest = $derived(queue.all[0]);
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

{#if queue.pending.some(isWhole)}
  <Notice tone="warning" title="You will be signed out">
    {#if newAddress}
      This server moves to its old address meanwhile, so this page may stop answering. Give it a few
      minutes, and then <a href="{newAddress}/auth/login">sign in at {newAddress}</a> with an account
      from the backup.
    {:else}
      This server stops answering for a while. Leave this page open: once everything is back, it
      asks you to sign in, with an account from the backup.
    {/if}
  </Notice>
{:else}
  {#if latest?.status === "succeeded" && isWhole(latest)}
    <Notice tone="success" title="The whole server is back"><a href="/">Go to your apps</a></Notice>
  {:else if isBare()}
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
      <div>
        {#each shelves as { subject, backups } (subject)}
          <Shelf
            {subject}
            {backups}
            isSystem={isSystem(subject)}
            open={subject === router.query("app")}
            onrestore={ask}
          />
        {/each}
      </div>
      {#snippet empty()}
        <Empty icon="archive" title="No backups yet">They will be listed here, app by app.</Empty>
      {/snippet}
    </Loaded>
  </Card>
{/if}

{#if asked}
  <RestoreDialog
    request={asked}
    {dispensable}
    onsubmit={restore}
    onclose={() => (asked = undefined)}
  />
{/if}
