<!-- @component An operation as it runs, or why it failed. -->
<script lang="ts">
  import type { Schema } from "../api/types.ts";
  import Button from "../ui/Button.svelte";
  import Card from "../ui/Card.svelte";
  import { plural } from "../ui/format.ts";
  import Icon from "../ui/Icon.svelte";
  import Spinner from "../ui/Spinner.svelte";
  import { titleOf } from "./apps.ts";
  import { dismiss, isDismissed } from "./dismissed.svelte.ts";
  import Failure from "./Failure.svelte";
  import { queue } from "./queue.svelte.ts";
  import Steps from "./Steps.svelte";
  import { isOver } from "./updates.ts";
  import { describeFailure, describeRequest } from "./words.ts";

  /** A backup takes several steps for each app, and the one under way has to stay in sight. */
  const STEPS_SHOWN = 8;

  const { operation }: { operation: Schema<"Operation"> } = $props();
  const { id, request, status, steps } = $derived(operation);
  const inSight = $derived(
    steps.filter((step, index) => step.status === "running" || index >= steps.length - STEPS_SHOWN),
  );

  $effect(() => {
    const shown = id;
    queue.onPage.add(shown);
    return () => queue.onPage.delete(shown);
  });
</script>

{#if !isOver(operation)}
  <Card>
    <div class="head" data-tone="accent">
      <span class="mark"><Spinner /></span>
      <div>
        <h2>{describeRequest(request, "doing", titleOf)}</h2>
        <p class="muted small">
          {status === "queued" ? "Waiting for its turn." : "This goes on if you leave the page."}
        </p>
      </div>
    </div>
    {#if steps.length > inSight.length}
      <p class="muted small">After {plural(steps.length - inSight.length, "earlier step")}:</p>
    {/if}
    {#if steps.length > 0}<Steps steps={inSight} />{/if}
    {#if status === "running" && queue.rebuildLine}
      <p class="rebuild muted small">NixOS: {queue.rebuildLine}</p>
    {/if}
  </Card>
{:else if status === "failed" && !isDismissed(operation)}
  <Card>
    <div class="head" data-tone="danger">
      <span class="mark"><Icon name="alert" /></span>
      <div role="alert"><h2>{describeFailure(request, titleOf)}</h2></div>
      <Button
        variant="quiet"
        size="sm"
        icon="close"
        label="Dismiss"
        onclick={() => dismiss(operation)}
      />
    </div>
    <Failure {operation} open />
  </Card>
{/if}

<style>
  .rebuild {
    overflow: hidden;
    text-overflow: ellipsis;
    white-space: nowrap;
  }
  .head {
    display: flex;
    align-items: center;
    gap: var(--space-3);
  }
  .head div {
    flex: 1;
    min-width: 0;
  }
  .mark {
    display: grid;
    flex: none;
    place-items: center;
    width: 2.5rem;
    height: 2.5rem;
    border-radius: var(--radius);
    background: var(--tone-soft);
    color: var(--tone);
  }
</style>
