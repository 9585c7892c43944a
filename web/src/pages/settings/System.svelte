<!-- @component Updates of NixOS. On any other host it shows nothing. -->
<script lang="ts">
  import { api, data } from "../../api/client.ts";
  import { resource } from "../../api/resource.svelte.ts";
  import type { Schema } from "../../api/types.ts";
  import Facts from "../../operations/Facts.svelte";
  import { plainText } from "../../operations/log.ts";
  import Button from "../../ui/Button.svelte";
  import Card from "../../ui/Card.svelte";
  import FormDialog from "../../ui/FormDialog.svelte";
  import Notice from "../../ui/Notice.svelte";

  const POLL_MS = 2000;
  const TITLES = {
    update: {
      running: "Updating the system",
      succeeded: "The last update succeeded",
      failed: "The last update failed",
    },
    rollback: {
      running: "Undoing the update",
      succeeded: "The update was undone",
      failed: "The update could not be undone",
    },
  } as const;
  const TONES = { running: "accent", succeeded: "success", failed: "danger" } as const;

  const status = resource(() => data(api.GET("/api/system/nixos")));
  const system = $derived(status.value?.system);
  const isBusy = $derived(system?.last?.status === "running");
  let asked = $state<Schema<"SystemChange">>();

  // No event could tell of it: the agent restarts on the way.
  $effect(() => {
    if (!isBusy) return;
    const timer = setInterval(() => void status.reload(), POLL_MS);
    return () => clearInterval(timer);
  });

  async function begin(change: Schema<"SystemChange">) {
    await api.POST("/api/system/nixos", { body: { change } });
    await status.reload();
  }
</script>

{#if system}
  {@const { version, generation, previous, needsReboot, last } = system}
  <Card title="System" description="NixOS, with Podman and everything else that apps run on.">
    {#snippet actions()}
      {#if previous}
        <Button size="sm" disabled={isBusy} onclick={() => (asked = "rollback")}>
          Undo the update
        </Button>
      {/if}
      <Button size="sm" disabled={isBusy} onclick={() => (asked = "update")}>Update</Button>
    {/snippet}
    <Facts facts={{ NixOS: version, ...(generation && { Generation: String(generation) }) }} />
    {#if last}
      {@const state = last.status === "queued" ? "running" : last.status}
      <Notice tone={TONES[state]} title={TITLES[last.change][state]}>
        {#if state !== "succeeded"}<p class="line">{plainText(last.log.at(-1) ?? "")}</p>{/if}
      </Notice>
      <details>
        <summary class="muted small">What it printed</summary>
        <pre>{last.log.map(plainText).join("\n")}</pre>
      </details>
    {/if}
    {#if needsReboot && !isBusy}
      <Notice tone="warning">
        The system has another kernel now. To use it, shut the machine down with its power button
        and start it again.
      </Notice>
    {/if}
  </Card>

  {#if asked === "update"}
    <FormDialog
      title="Update the system?"
      submit="Update"
      onsubmit={() => begin("update")}
      onclose={() => (asked = undefined)}
    >
      <p>
        It is downloaded and built beside the running one, which can take an hour. Changes to apps
        wait until then. If the new system does not start, this one comes back.
      </p>
    </FormDialog>
  {:else if asked === "rollback"}
    <FormDialog
      title="Undo the update?"
      submit="Undo"
      onsubmit={() => begin("rollback")}
      onclose={() => (asked = undefined)}
    >
      <p>The system goes back to NixOS {previous}. Your apps and their data stay as they are.</p>
    </FormDialog>
  {/if}
{/if}

<style>
  .line,
  pre {
    overflow-wrap: anywhere;
  }
  pre {
    margin-top: var(--space-3);
    padding: var(--space-3);
    border-radius: var(--radius);
    background: var(--sunken);
    font-size: var(--text-xs);
    white-space: pre-wrap;
  }
</style>
