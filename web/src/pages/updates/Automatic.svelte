<!-- @component The time of day in which apps are updated unattended. -->
<script lang="ts">
  import { api, data } from "../../api/client.ts";
  import type { Schema } from "../../api/types.ts";
  import { updates } from "../../operations/available.ts";
  import Badge from "../../ui/Badge.svelte";
  import Button from "../../ui/Button.svelte";
  import Card from "../../ui/Card.svelte";
  import Checkbox from "../../ui/Checkbox.svelte";
  import Field from "../../ui/Field.svelte";
  import FieldRow from "../../ui/FieldRow.svelte";
  import FormDialog from "../../ui/FormDialog.svelte";

  /** It opens after the hour at which backups are made by default. */
  const SUGGESTED = { from: "04:00", until: "06:00" };

  const { automatic }: { automatic: Schema<"UpdateWindow"> | null } = $props();
  let draft = $state<Schema<"UpdateWindow"> & { isOn: boolean }>();

  async function save({ isOn, from, until }: NonNullable<typeof draft>) {
    const body = { automatic: isOn ? { from, until } : null };
    updates.value = await data(api.PUT("/api/updates/settings", { body }));
  }
</script>

<Card
  title="Automatic updates"
  description={automatic
    ? `Every day from ${automatic.from} to ${automatic.until}, by the server’s clock.`
    : "No app changes its version until you update it."}
>
  {#snippet actions()}
    <Badge tone={automatic ? "success" : "neutral"} dot>{automatic ? "On" : "Off"}</Badge>
    <Button
      size="sm"
      icon="edit"
      aria-label="Change automatic updates"
      onclick={() => (draft = { ...(automatic ?? SUGGESTED), isOn: automatic !== null })}
    >
      Change
    </Button>
  {/snippet}
</Card>

{#if draft}
  {@const chosen = draft}
  <FormDialog
    title="Automatic updates"
    submit="Save"
    onsubmit={() => save(chosen)}
    onclose={() => (draft = undefined)}
  >
    <Checkbox
      label="Update apps by themselves"
      hint="An update waits for you if it asks for more access, converts the app’s data, or was undone before."
      bind:checked={draft.isOn}
    />
    {#if draft.isOn}
      <FieldRow least="9rem">
        <Field label="From" type="time" required bind:value={draft.from} />
        <Field label="Until" type="time" required bind:value={draft.until} />
      </FieldRow>
      <p class="muted small">By the server’s clock. No update begins outside these hours.</p>
    {/if}
  </FormDialog>
{/if}
