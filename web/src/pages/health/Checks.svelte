<!-- @component The doctor's findings: the faults with their remedies, and the rest folded away. -->
<script lang="ts">
  import { Action } from "../../api/action.svelte.ts";
  import { api, data } from "../../api/client.ts";
  import type { Schema } from "../../api/types.ts";
  import { afterOperations } from "../../operations/queue.svelte.ts";
  import { labelOf } from "../../operations/words.ts";
  import Badge from "../../ui/Badge.svelte";
  import Button from "../../ui/Button.svelte";
  import Card from "../../ui/Card.svelte";
  import { plural } from "../../ui/format.ts";
  import Loaded from "../../ui/Loaded.svelte";
  import Prose from "../../ui/Prose.svelte";

  type Finding = Schema<"Finding">;

  const VERDICTS = {
    failed: { label: "Not working", tone: "danger" },
    warning: { label: "Needs a look", tone: "warning" },
    ok: { label: "Fine", tone: "success" },
  } as const;
  const LABELS: Record<string, string> = {
    systemd: "systemd",
    lingering: "Start at boot",
    subuids: "User IDs",
    units: "Apps",
    links: "Connections",
    state: "Database",
    storage: "Image storage",
  };

  const findings = afterOperations(() => data(api.GET("/api/system/doctor"))).keepFresh();
  const checking = new Action();
</script>

{#snippet list(some: Finding[])}
  <ul class="plain stack">
    {#each some as { check, verdict, message, remedy }, index (index)}
      <li>
        <p class="row">
          <strong>{LABELS[check] ?? labelOf(check)}</strong>
          <Badge tone={VERDICTS[verdict].tone}>{VERDICTS[verdict].label}</Badge>
        </p>
        <p class="small"><Prose text={message} /></p>
        {#if remedy}<p class="muted small"><Prose text={remedy} /></p>{/if}
      </li>
    {/each}
  </ul>
{/snippet}

<Card title="Checks" description="What this server needs in order to keep working.">
  {#snippet actions()}
    <Button
      size="sm"
      icon="restart"
      busy={checking.isBusy}
      onclick={() => checking.run(findings.reload)}
    >
      Check again
    </Button>
  {/snippet}
  <Loaded resource={findings}>
    {#snippet children(all: Finding[])}
      {@const those = (wanted: Finding["verdict"]) => all.filter((it) => it.verdict === wanted)}
      {@const faults = [...those("failed"), ...those("warning")]}
      {#if faults.length > 0}{@render list(faults)}{:else}<p>All is well.</p>{/if}
      <details>
        <summary class="muted small">{plural(those("ok").length, "check")} passed</summary>
        {@render list(those("ok"))}
      </details>
    {/snippet}
  </Loaded>
</Card>

<style>
  summary {
    font-weight: 600;
    line-height: 1.5rem;
  }
  [open] summary {
    margin-bottom: var(--space-3);
  }
</style>
