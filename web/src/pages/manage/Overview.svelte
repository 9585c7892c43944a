<!-- @component How an app is doing, and what it is connected to. -->
<script lang="ts">
  import { sentence } from "../../api/errors.ts";
  import type { Schema } from "../../api/types.ts";
  import Facts from "../../operations/Facts.svelte";
  import { SIGN_IN } from "../../operations/words.ts";
  import Button from "../../ui/Button.svelte";
  import Card from "../../ui/Card.svelte";
  import Copyable from "../../ui/Copyable.svelte";
  import Loaded from "../../ui/Loaded.svelte";
  import Notice from "../../ui/Notice.svelte";
  import StateBadge from "../../ui/StateBadge.svelte";
  import AppBackups from "../backups/AppBackups.svelte";
  import AppUpdate from "../updates/AppUpdate.svelte";
  import Connections from "../wiring/Connections.svelte";
  import { touches } from "../wiring/edges.ts";
  import { liveGraph } from "../wiring/graph.ts";
  import MissingData from "./MissingData.svelte";

  interface Props {
    app: Schema<"AppStatus">;
    entry?: Schema<"CatalogApp">;
    isBusy: boolean;
  }

  const TROUBLE: Partial<Record<Schema<"State">, string>> = {
    failed: "Bloud keeps trying to start it",
    stopped: "It is waiting to start",
  };

  const { app, entry, isBusy }: Props = $props();
  const graph = liveGraph();
  const edges = $derived(graph.value?.edges.filter((edge) => touches(edge, app.name)) ?? []);
</script>

<AppUpdate name={app.name} {isBusy} />

<Card title="Status">
  {#snippet actions()}<p role="status"><StateBadge state={app.state} /></p>{/snippet}
  {#if app.lacksData}
    <MissingData {app} {isBusy} />
  {:else if app.problem || app.state === "failed"}
    <Notice tone="danger" title={TROUBLE[app.state] ?? "It is not fully set up"}>
      {#if app.problem}<p>{sentence(app.problem)}</p>{/if}
      <a href="/manage/{app.name}?tab=logs">Read its logs</a>
    </Notice>
  {/if}
  {#if entry?.inCatalog === false}
    <Notice tone="warning">
      It has left the catalog. It keeps running, but could not be installed again.
    </Notice>
  {/if}
  <Facts
    facts={{
      Version: app.version,
      "Sign-in": app.url && entry && SIGN_IN[entry.signIn],
      "Internal port": app.port?.toString(),
    }}
  />
  {#if app.url}
    <div class="stack address">
      <p class="muted small">Address</p>
      <Copyable text={app.url} label="the address" />
    </div>
  {/if}
</Card>

{#if !app.isSystem}<AppBackups name={app.name} {isBusy} />{/if}

<Card title="Connections">
  {#snippet actions()}
    <Button size="sm" icon="wiring" href="/wiring?app={app.name}">See the wiring</Button>
  {/snippet}
  <Loaded resource={graph} isEmpty={() => edges.length === 0}>
    <Connections {edges} here={app.name} />
    {#snippet empty()}<p class="muted">It uses no other app, and none uses it.</p>{/snippet}
  </Loaded>
</Card>

<style>
  .address {
    --gap: var(--space-1);
  }
</style>
