<!-- @component A generation with what it changed, or an operation that made none. -->
<script lang="ts">
  import { sentence } from "../../api/errors.ts";
  import { titleOf } from "../../operations/apps.ts";
  import { describeChange } from "../../operations/changes.ts";
  import Failure from "../../operations/Failure.svelte";
  import Lines from "../../operations/Lines.svelte";
  import { describeFailure, describeRequest } from "../../operations/words.ts";
  import Badge from "../../ui/Badge.svelte";
  import Button from "../../ui/Button.svelte";
  import Card from "../../ui/Card.svelte";
  import { dateTime } from "../../ui/format.ts";
  import Icon from "../../ui/Icon.svelte";
  import type { Moment } from "./timeline.ts";

  interface Props {
    moment: Moment;
    isCurrent: boolean;
    onrollback: (generation: number) => void;
  }

  const { moment, isCurrent, onrollback }: Props = $props();
  const { generation, operations, time } = $derived(moment);
  const failed = $derived(operations.find(({ status }) => status === "failed"));

  /** What an app was called at the time. */
  function titleThen(app: string): string {
    return (
      Object.entries(generation?.titles ?? {}).find(([name]) => name === app)?.[1] ?? titleOf(app)
    );
  }

  const heading = $derived(
    failed
      ? describeFailure(failed.request, titleOf)
      : operations.map(({ request }) => describeRequest(request, "done", titleThen)).join(" · ") ||
          sentence(generation?.summary ?? "").slice(0, -1),
  );
  const lines = $derived(
    (generation?.changes ?? [])
      .toSorted(
        (one, other) => Number(one.type === "providers") - Number(other.type === "providers"),
      )
      .map((change) => describeChange(change, "done", titleThen)),
  );
  const saysMore = $derived(
    lines.some(({ text, detail }) => detail !== undefined || text !== heading),
  );
</script>

<li data-tone={failed ? "danger" : generation ? "accent" : "neutral"}>
  <span class="marker" class:current={isCurrent} aria-hidden="true">
    {#if generation}{generation.number}{:else}<Icon
        name={failed ? "alert" : "trash"}
        size={18}
      />{/if}
  </span>
  <Card>
    <div class="head">
      <div class="text">
        <h2>{heading}</h2>
        <p class="muted small">
          {#if generation}Generation {generation.number} ·{/if}
          <time datetime={time}>{dateTime(time)}</time>
        </p>
      </div>
      {#if isCurrent}
        <Badge tone="success" dot>Current</Badge>
      {:else if generation && !generation.problem}
        {@const { number } = generation}
        <Button
          size="sm"
          icon="undo"
          aria-label="Roll back to here, generation {number}"
          onclick={() => onrollback(number)}
        >
          Roll back to here
        </Button>
      {/if}
    </div>
    {#if failed}
      <Failure operation={failed} />
    {:else if saysMore}
      <Lines {lines} />
    {:else if generation?.problem}
      <p class="muted">{sentence(generation.problem)}</p>
    {:else if generation && !generation.changes}
      <p class="muted">Another version of Bloud wrote this, so what it changed cannot be read.</p>
    {/if}
  </Card>
</li>

<style>
  li {
    --marker: 2.25rem;
    position: relative;
    display: grid;
    grid-template-columns: auto minmax(0, 1fr);
    gap: clamp(var(--space-2), 2vw, var(--space-4));
    padding-bottom: var(--space-4);
  }
  li:not(:last-child)::before {
    content: "";
    position: absolute;
    inset: var(--space-6) auto calc(-1 * var(--space-6)) calc(var(--marker) / 2 - 1px);
    border-left: 2px solid var(--line);
  }
  .marker {
    position: relative;
    display: grid;
    place-items: center;
    width: var(--marker);
    height: var(--marker);
    margin-top: clamp(var(--space-4), 4vw, var(--space-5));
    border-radius: 50%;
    outline: 4px solid var(--paper);
    background: var(--tone-soft);
    color: var(--tone);
    font-size: var(--text-sm);
    font-weight: 650;
  }
  .marker.current {
    background: var(--accent);
    color: var(--on-accent);
  }
  .head {
    display: flex;
    flex-wrap: wrap;
    align-items: center;
    gap: var(--space-2) var(--space-4);
  }
  .text {
    flex: 1 1 13rem;
    min-width: 0;
  }
</style>
