<script lang="ts">
  import { api, data } from "../../api/client.ts";
  import Progress from "../../operations/Progress.svelte";
  import type { Proposal } from "../../operations/proposal.svelte.ts";
  import { afterOperations, queue } from "../../operations/queue.svelte.ts";
  import Button from "../../ui/Button.svelte";
  import Empty from "../../ui/Empty.svelte";
  import Loaded from "../../ui/Loaded.svelte";
  import Notice from "../../ui/Notice.svelte";
  import Page from "../../ui/Page.svelte";
  import MomentCard from "./MomentCard.svelte";
  import Rollback from "./Rollback.svelte";
  import { timeline } from "./timeline.ts";

  const PAGE = 20;
  /** Restarts and failures are operations too, but make no generation. */
  const OPERATIONS_PER_GENERATION = 3;

  let limit = $state(PAGE);
  let destination = $state<number>();
  let newAddress = $state<string | null>();

  const history = afterOperations(async () => {
    const page = (size: number) => ({ params: { query: { limit: size } } });
    const [generations, operations] = await Promise.all([
      data(api.GET("/api/system/history", page(limit))),
      data(api.GET("/api/operations", page(limit * OPERATIONS_PER_GENERATION))),
    ]);
    const isWhole = (generations.at(-1)?.number ?? 1) === 1;
    return {
      moments: timeline(generations, operations, isWhole),
      current: generations[0],
      isWhole,
    };
  }).keepFresh();

  async function rollBack(proposal: Proposal) {
    const url = proposal.preview.value?.plan.url;
    await proposal.submit();
    newAddress = url;
    document.querySelector("main")?.scrollTo({ top: 0 });
  }
</script>

<Page
  title="History"
  lead="Every change makes a numbered generation, and you can go back to any of them."
  narrow
>
  {#if newAddress}
    <Notice tone="warning" title="This server is moving">
      If this page stops answering, go on at <a href="{newAddress}/history">{newAddress}</a>.
    </Notice>
  {/if}
  {#each queue.pending as operation (operation.id)}<Progress {operation} />{/each}
  <Loaded resource={history} isEmpty={() => history.value?.moments.length === 0}>
    {#snippet children({ moments, current, isWhole })}
      <ol class="plain">
        {#each moments as moment (moment.key)}
          <MomentCard
            {moment}
            isCurrent={current !== undefined && moment.generation === current}
            onrollback={(number: number) => (destination = number)}
          />
        {/each}
      </ol>
      {#if !isWhole}<Button onclick={() => (limit += PAGE)}>Show earlier changes</Button>{/if}
    {/snippet}
    {#snippet empty()}
      <Empty icon="history" title="Nothing has changed yet">
        Installs, removals and new settings will be listed here.
        {#snippet action()}<Button variant="primary" href="/catalog">
            Browse the catalog
          </Button>{/snippet}
      </Empty>
    {/snippet}
  </Loaded>
</Page>

{#if destination !== undefined}
  <Rollback to={destination} onsubmit={rollBack} onclose={() => (destination = undefined)} />
{/if}
