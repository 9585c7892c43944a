<!-- @component On a server with no apps: the two steps that bring a whole one back. -->
<script lang="ts">
  import type { Schema } from "../../api/types.ts";
  import Button from "../../ui/Button.svelte";
  import Card from "../../ui/Card.svelte";
  import { dateTime } from "../../ui/format.ts";
  import Icon from "../../ui/Icon.svelte";
  import TargetDialog from "./TargetDialog.svelte";

  interface Props {
    status: Schema<"BackupStatus">;
    /** The newest backup of accounts and settings at the target. */
    newest: Schema<"Backup"> | undefined;
    reload: () => Promise<unknown>;
    onrestore: () => void;
  }

  const { status, newest, reload, onrestore }: Props = $props();
  // What is in the default folder may be only this machine's own nightly backup.
  const isConnected = $derived(newest !== undefined && !status.isDefaultTarget);
  let isConnecting = $state(false);
</script>

<Card
  title="Restore a whole server"
  description="Every app comes back with its data, and so do the accounts, the settings and the address."
>
  <ol class="plain stack">
    <li>
      <span class="number" data-tone={isConnected ? "success" : "accent"} aria-hidden="true">
        {#if isConnected}<Icon name="check" size={16} />{:else}1{/if}
      </span>
      <p>
        <strong>Connect to its backups</strong>
        <span class="muted small">
          {isConnected ? status.target : "You need to know where they are, and their recovery key."}
        </span>
      </p>
      <Button variant={isConnected ? "secondary" : "primary"} onclick={() => (isConnecting = true)}>
        {isConnected ? "Change" : "Connect"}
      </Button>
    </li>
    <li>
      <span class="number" data-tone={newest ? "accent" : "neutral"} aria-hidden="true">2</span>
      <p>
        <strong>Bring everything back</strong>
        <span class="muted small">
          {#if newest}The newest backup is of {dateTime(newest.time)}.{/if}
          You see the plan first.
        </span>
      </p>
      <Button
        variant={isConnected ? "primary" : "secondary"}
        disabled={!newest}
        onclick={onrestore}
      >
        Restore everything
      </Button>
    </li>
  </ol>
</Card>

{#if isConnecting}
  <TargetDialog {status} connects {reload} onclose={() => (isConnecting = false)} />
{/if}

<style>
  li {
    display: grid;
    grid-template-columns: auto minmax(0, 1fr) auto;
    align-items: center;
    justify-items: start;
    gap: var(--space-2) var(--space-3);
  }
  .number {
    display: grid;
    place-items: center;
    width: 2rem;
    height: 2rem;
    border-radius: 50%;
    background: var(--tone-soft);
    color: var(--tone);
    font-size: var(--text-sm);
    font-weight: 650;
  }
  p {
    display: grid;
    overflow-wrap: anywhere;
  }
  @media (width < 36rem) {
    li {
      grid-template-columns: auto minmax(0, 1fr);
    }
    li > :global(.button) {
      grid-column: 2;
    }
  }
</style>
