<script lang="ts">
  import type { Schema } from "../../api/types.ts";
  import { router } from "../../shell/router.svelte.ts";
  import Badge from "../../ui/Badge.svelte";
  import Button from "../../ui/Button.svelte";
  import Card from "../../ui/Card.svelte";
  import Empty from "../../ui/Empty.svelte";
  import Loaded from "../../ui/Loaded.svelte";
  import Page from "../../ui/Page.svelte";
  import Board from "./Board.svelte";
  import Connections from "./Connections.svelte";
  import { summarise, touches } from "./edges.ts";
  import { liveGraph } from "./graph.ts";
  import Legend from "./Legend.svelte";

  const graph = liveGraph();
  const selected = $derived(graph.value?.nodes.find(({ name }) => name === router.query("app")));

  function select(name?: string) {
    router.navigate(name ? `/wiring?app=${name}` : "/wiring", { replace: true });
  }
</script>

<Page title="Wiring" lead="How your apps are connected right now. Pick one to follow its wires.">
  {#snippet actions()}
    {#if graph.value && graph.value.edges.length > 1}
      {@const { text, tone } = summarise(graph.value.edges)}
      <p role="status"><Badge {tone} dot>{text}</Badge></p>
    {/if}
  {/snippet}
  <Loaded
    resource={graph}
    isEmpty={({ nodes }: Schema<"Graph">) =>
      nodes.every(({ role }) => ["built-in", "proxy"].includes(role))}
  >
    {#snippet children(value: Schema<"Graph">)}
      {@const edges = value.edges.filter((edge) => !selected || touches(edge, selected.name))}
      <figure aria-label="A picture of the connections that are listed below">
        <Board graph={value} selected={selected?.name} onselect={select} />
        <Legend edges={value.edges} />
      </figure>
      <Card title={selected ? `Connections of ${selected.displayName}` : "All connections"}>
        {#snippet actions()}
          {#if selected}
            {#if selected.role !== "built-in"}
              <Button size="sm" icon="settings" href="/manage/{selected.name}">Manage</Button>
            {/if}
            <Button size="sm" onclick={() => select()}>Show all</Button>
          {/if}
        {/snippet}
        {#if edges.length > 0}<Connections {edges} />{:else}<p class="muted">
            No app uses it at present.
          </p>{/if}
      </Card>
    {/snippet}
    {#snippet empty()}
      <Empty icon="wiring" title="Nothing is wired yet">
        Install an app, and you will see here how it gets its address, its sign-in and its database.
        {#snippet action()}<Button variant="primary" href="/catalog">
            Browse the catalog
          </Button>{/snippet}
      </Empty>
    {/snippet}
  </Loaded>
</Page>

<style>
  figure {
    overflow: hidden;
    border: 1px solid var(--line);
    border-radius: var(--radius-lg);
    background: var(--surface);
    box-shadow: var(--shadow);
  }
</style>
