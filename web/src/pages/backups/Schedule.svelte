<!-- @component When backups are made and proven, what they hold, and how many are kept. -->
<script lang="ts">
  import { api } from "../../api/client.ts";
  import type { Schema } from "../../api/types.ts";
  import Facts from "../../operations/Facts.svelte";
  import Button from "../../ui/Button.svelte";
  import Card from "../../ui/Card.svelte";
  import Checkbox from "../../ui/Checkbox.svelte";
  import Field from "../../ui/Field.svelte";
  import FieldRow from "../../ui/FieldRow.svelte";
  import FormDialog from "../../ui/FormDialog.svelte";
  import Select from "../../ui/Select.svelte";
  import { describeRetention, describeSchedule, FREQUENCIES } from "./standing.ts";

  type Settings = Schema<"BackupSettings">;

  const OPTIONS = (["hour", "day", "week", "month", "never"] as const).map((value) => ({
    value,
    label: FREQUENCIES[value],
  }));
  const COUNTS = [
    { rule: "last", label: "Newest" },
    { rule: "daily", label: "Daily" },
    { rule: "weekly", label: "Weekly" },
    { rule: "monthly", label: "Monthly" },
  ] as const;

  const { settings, reload }: { settings: Settings; reload: () => Promise<void> } = $props();
  let draft = $state<Settings>();

  async function save(body: Settings) {
    await api.PUT("/api/backups/settings", { body });
    await reload();
  }
</script>

<Card title="Schedule" description="An app may stop for a moment while it is backed up.">
  {#snippet actions()}
    <Button
      size="sm"
      icon="edit"
      aria-label="Change the schedule"
      onclick={() => (draft = structuredClone(settings))}
    >
      Change
    </Button>
  {/snippet}
  <Facts
    facts={{
      Backups: describeSchedule(settings),
      Drills: FREQUENCIES[settings.verifyEvery],
      "Downloads and media": settings.media ? "Backed up" : "Left out",
    }}
  />
  <Facts facts={{ Kept: describeRetention(settings.keep) }} />
</Card>

{#if draft}
  {@const chosen = draft}
  <FormDialog
    title="Schedule"
    submit="Save"
    onsubmit={() => save(chosen)}
    onclose={() => (draft = undefined)}
  >
    <FieldRow>
      <Select label="Back up" options={OPTIONS} bind:value={draft.every} />
      <Field label="At, by the server’s clock" type="time" required bind:value={draft.at} />
    </FieldRow>
    <Select
      label="Prove the newest backups"
      hint="Drills begin ten minutes after that time."
      options={OPTIONS}
      bind:value={draft.verifyEvery}
    />
    <fieldset class="stack" style:gap="0.375rem">
      <legend>How many to keep of each app</legend>
      <FieldRow least="4.5rem">
        {#each COUNTS as { rule, label } (rule)}
          <Field
            {label}
            type="number"
            required
            min={0}
            max={65_535}
            bind:value={draft.keep[rule]}
          />
        {/each}
      </FieldRow>
      <p class="muted small">The rest are deleted after each backup. The newest always stays.</p>
    </fieldset>
    <Checkbox
      label="Back up downloads and media too"
      hint="That is the folder which apps share. It can be very large."
      bind:checked={draft.media}
    />
  </FormDialog>
{/if}
