<!-- @component The steps of an installation that is under way, or that failed. -->
<script lang="ts">
  import { sentence } from "../api/errors.ts";
  import Button from "../ui/Button.svelte";
  import Icon from "../ui/Icon.svelte";
  import Meter from "../ui/Meter.svelte";
  import Notice from "../ui/Notice.svelte";
  import Spinner from "../ui/Spinner.svelte";
  import type { Progress, Step } from "./api.ts";
  import { title } from "./words.ts";

  const { progress, onagain }: { progress: Progress; onagain: () => void } = $props();

  const LOOKS = {
    done: { tone: "success", icon: "check" },
    "under way": { tone: "accent", icon: undefined },
    failed: { tone: "danger", icon: "close" },
    "to do": { tone: "neutral", icon: "clock" },
  } as const;

  const texts: Record<Step, string> = $derived({
    partition: `Erase ${title(progress.disk)}`,
    encrypt: "Encrypt it",
    format: "Make its file systems",
    configure: "Describe this machine",
    install: "Install the system",
  });
  const steps = $derived(
    Object.entries(texts).filter(([step]) => step !== "encrypt" || progress.encrypted),
  );
  const current = $derived(steps.findIndex(([step]) => step === progress.step));
  const hasFailed = $derived(progress.state === "failed");

  function standing(index: number): keyof typeof LOOKS {
    if (index !== current) return index < current ? "done" : "to do";
    return hasFailed ? "failed" : "under way";
  }
</script>

<ol class="plain stack" aria-label="Progress">
  {#each steps as [step, text], index (step)}
    {@const { tone, icon } = LOOKS[standing(index)]}
    <li class:muted={index > current}>
      <span class="mark" data-tone={tone}>
        {#if icon}<Icon name={icon} size={14} />{:else}<Spinner />{/if}
      </span>
      <span>{text}<span class="visually-hidden">: {standing(index)}</span></span>
    </li>
  {/each}
</ol>
{#if progress.error}
  <Notice tone="danger">{sentence(progress.error)}</Notice>
{:else if progress.step === "install"}
  <Meter progress label={texts.install} fraction={progress.fraction ?? undefined} />
{/if}
{#if progress.log.length > 0}
  <details open={hasFailed}>
    <summary class="muted small">Details</summary>
    <!-- svelte-ignore a11y_no_noninteractive_tabindex -->
    <div class="log" role="log" aria-live="off" aria-label="Output" tabindex="0">
      <pre>{progress.log.join("\n")}</pre>
    </div>
  </details>
{/if}
{#if hasFailed}<Button variant="primary" onclick={onagain}>Start again</Button>{/if}

<style>
  ol {
    --gap: var(--space-3);
  }
  li {
    display: flex;
    gap: var(--space-3);
  }
  .mark {
    display: grid;
    flex: none;
    place-items: center;
    width: 1.5rem;
    height: 1.5rem;
    border-radius: 50%;
    background: var(--tone-soft);
    color: var(--tone);
    font-size: var(--text-xs);
  }
  /* Reversed, so that it stays scrolled to the newest line. */
  .log {
    display: flex;
    flex-direction: column-reverse;
    max-height: 14rem;
    margin-top: var(--space-2);
    padding: var(--space-3);
    overflow-y: auto;
    border-radius: var(--radius);
    background: var(--sunken);
  }
  pre {
    font-size: var(--text-xs);
    white-space: pre-wrap;
    overflow-wrap: anywhere;
  }
</style>
