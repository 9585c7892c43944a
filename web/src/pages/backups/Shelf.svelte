<!-- @component One subject's backups, folded away until they are wanted. -->
<script lang="ts">
  import type { Schema } from "../../api/types.ts";
  import { isBare, statusOf, titleOf } from "../../operations/apps.ts";
  import Picture from "../../operations/Picture.svelte";
  import { subjectOf } from "../../operations/words.ts";
  import Badge from "../../ui/Badge.svelte";
  import Button from "../../ui/Button.svelte";
  import { bytes, dateTime, plural, relativeTime } from "../../ui/format.ts";
  import Icon from "../../ui/Icon.svelte";
  import Row from "../../ui/Row.svelte";
  import Rows from "../../ui/Rows.svelte";
  import QueueButton from "./QueueButton.svelte";
  import { HOST, isApp, type Shelf } from "./standing.ts";

  interface Props extends Shelf {
    isSystem: boolean;
    open: boolean;
    onrestore: (backup: Schema<"Backup">) => void;
  }

  let { subject, backups, isSystem, open, onrestore }: Props = $props();
  const title = $derived(subjectOf(subject, titleOf));
  const canRestore = $derived(isApp(subject) || (subject === HOST && isBare()));
</script>

<details bind:open aria-label={title}>
  <summary>
    {#if isApp(subject) || subject === HOST}
      <Picture name={subject === HOST ? "bloud" : subject} size={40} />
    {:else}
      <span class="shared"><Icon name="download" /></span>
    {/if}
    <span class="text">
      <span class="row">
        <strong>{title}</strong>
        {#if isApp(subject) && !statusOf(subject)}<Badge>Not installed</Badge>{/if}
      </span>
      <span class="muted small">
        {plural(backups.length, "backup")} · newest {relativeTime(backups[0].time)}
      </span>
    </span>
    <Icon name={open ? "chevron-down" : "chevron-right"} />
  </summary>
  {#if open}
    <div class="backups stack">
      {#if !canRestore}
        <p class="muted small">These come back with a whole server, on one that has no apps.</p>
      {/if}
      <Rows>
        {#each backups as backup (backup.id)}
          {@const { id, version, size } = backup}
          {@const time = dateTime(backup.time)}
          <Row title={time} detail={version ? `${version} · ${bytes(size)}` : bytes(size)}>
            {#if isApp(subject) && !isSystem}
              <QueueButton
                request={{ action: "verify", apps: [subject], snapshot: id }}
                variant="quiet"
                icon="shield"
                aria-label="Prove the backup of {time}"
              >
                <span class="word">Prove</span>
              </QueueButton>
            {/if}
            {#if canRestore}
              <Button
                size="sm"
                aria-label="Restore the backup of {time}"
                onclick={() => onrestore(backup)}
              >
                Restore
              </Button>
            {/if}
          </Row>
        {/each}
      </Rows>
    </div>
  {/if}
</details>

<style>
  details:not(:first-child) {
    border-top: 1px solid var(--line);
  }
  summary {
    display: flex;
    align-items: center;
    gap: var(--space-3);
    padding: var(--space-3) 0;
    border-radius: var(--radius-sm);
  }
  summary::-webkit-details-marker {
    display: none;
  }
  .text {
    display: grid;
    flex: 1;
    min-width: 0;
    overflow-wrap: anywhere;
  }
  .row {
    row-gap: 0.125rem;
  }
  .shared {
    display: grid;
    flex: none;
    place-items: center;
    width: 40px;
    height: 40px;
    border-radius: 24%;
    background: var(--sunken);
    color: var(--muted);
  }
  .backups {
    --gap: var(--space-3);
    margin-bottom: var(--space-3);
    padding: var(--space-3) var(--space-4);
    border-radius: var(--radius);
    background: var(--paper);
  }
  @media (width < 36rem) {
    .word {
      display: none;
    }
    .backups {
      padding-inline: var(--space-3);
      font-size: var(--text-sm);
    }
  }
</style>
