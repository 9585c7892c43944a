<!-- @component The steps that an operation has taken so far. -->
<script lang="ts">
  import type { Schema } from "../api/types.ts";
  import { bytes } from "../ui/format.ts";
  import Icon from "../ui/Icon.svelte";
  import Meter from "../ui/Meter.svelte";
  import Spinner from "../ui/Spinner.svelte";
  import { titleOf } from "./apps.ts";
  import { describeStep } from "./words.ts";

  const { steps }: { steps: Schema<"Step">[] } = $props();

  const LOOKS = {
    queued: { tone: "neutral", word: "waiting" },
    running: { tone: "accent", word: "under way" },
    succeeded: { tone: "success", word: "done" },
    failed: { tone: "danger", word: "failed" },
  } as const;

  function took({ startedAt, finishedAt }: Schema<"Step">): string {
    const seconds = Math.round(
      (Date.parse(finishedAt ?? startedAt) - Date.parse(startedAt)) / 1000,
    );
    return seconds >= 120 ? `${Math.round(seconds / 60)} min` : seconds > 0 ? `${seconds} s` : "";
  }
</script>

<ol class="plain">
  {#each steps as step (step.id)}
    {@const text = describeStep(step, titleOf)}
    {@const copy = step.status === "running" && step.progress?.total ? step.progress : undefined}
    <li class={step.status}>
      <span class="mark" data-tone={LOOKS[step.status].tone}>
        {#if step.status === "running"}
          <Spinner />
        {:else}
          <Icon name={step.status === "failed" ? "close" : "check"} size={14} />
        {/if}
      </span>
      <span class="text">
        {text}<span class="visually-hidden">: {LOOKS[step.status].word}</span>
      </span>
      <span class="figure muted small">
        {copy ? `${bytes(copy.done)} of ${bytes(copy.total)}` : took(step)}
      </span>
      {#if copy ?? (step.status === "running" && step.name === "pull")}
        <div class="meter">
          <Meter progress label={text} fraction={copy && copy.done / copy.total} />
        </div>
      {/if}
    </li>
  {/each}
</ol>

<style>
  li {
    position: relative;
    display: grid;
    grid-template-columns: auto minmax(0, 1fr) auto;
    align-items: start;
    gap: var(--space-2) var(--space-3);
    animation: appear 0.25s;
  }
  li:not(:last-child) {
    padding-bottom: var(--space-3);
  }
  li:not(:last-child)::before {
    content: "";
    position: absolute;
    inset: 1.5rem auto 0 calc(0.75rem - 1px);
    border-left: 2px solid var(--line);
  }
  .mark {
    display: grid;
    place-items: center;
    width: 1.5rem;
    height: 1.5rem;
    border-radius: 50%;
    background: var(--tone-soft);
    color: var(--tone);
    font-size: var(--text-xs);
  }
  .running .text {
    font-weight: 600;
  }
  .figure {
    font-variant-numeric: tabular-nums;
    line-height: 1.5rem;
  }
  .meter {
    grid-column: 2 / -1;
  }
</style>
