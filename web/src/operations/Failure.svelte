<!-- @component Why an operation failed, with the app's last words and the steps that led there. -->
<script lang="ts">
  import type { Schema } from "../api/types.ts";
  import { titleOf } from "./apps.ts";
  import { plainText } from "./log.ts";
  import Steps from "./Steps.svelte";
  import { reword } from "./words.ts";

  const { operation, open = false }: { operation: Schema<"Operation">; open?: boolean } = $props();
  const { failure, steps } = $derived(operation);
</script>

{#if failure}
  <p class="reason">
    {failure.message
      .split("\n")
      .map((line) => reword(line, titleOf))
      .join("\n")}
  </p>
  {#if failure.log.length > 0}
    <details {open}>
      <summary>What {titleOf(failure.app ?? "it")} last logged</summary>
      <pre>{failure.log.map(plainText).join("\n")}</pre>
    </details>
  {/if}
{/if}
{#if steps.length > 0}
  <details>
    <summary>The steps it took</summary>
    <Steps {steps} />
  </details>
{/if}

<style>
  .reason {
    overflow-wrap: anywhere;
    white-space: pre-line;
  }
  summary {
    color: var(--muted);
    font-size: var(--text-sm);
    font-weight: 600;
    line-height: 1.5rem;
  }
  [open] summary {
    margin-bottom: var(--space-3);
  }
  pre {
    padding: var(--space-3);
    border-radius: var(--radius);
    background: var(--sunken);
    font-size: var(--text-xs);
    overflow-wrap: anywhere;
    white-space: pre-wrap;
  }
</style>
