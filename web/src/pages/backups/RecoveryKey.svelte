<!-- @component The recovery key, fetched only when asked for, and the request to keep it. -->
<script lang="ts">
  import { Action } from "../../api/action.svelte.ts";
  import { api, data } from "../../api/client.ts";
  import type { Schema } from "../../api/types.ts";
  import Badge from "../../ui/Badge.svelte";
  import Button from "../../ui/Button.svelte";
  import Card from "../../ui/Card.svelte";
  import Checkbox from "../../ui/Checkbox.svelte";
  import Copyable from "../../ui/Copyable.svelte";
  import FormDialog from "../../ui/FormDialog.svelte";
  import { toast } from "../../ui/toast.svelte.ts";

  interface Props {
    status: Schema<"BackupStatus">;
    reload: () => Promise<void>;
  }

  const { status, reload }: Props = $props();
  const { isKeyKept, target } = $derived(status);
  const showing = new Action(toast.error);
  let key = $state<string>();
  let isKept = $state(false);

  async function show() {
    isKept = isKeyKept;
    ({ key } = await data(api.GET("/api/backups/key")));
  }

  async function confirm() {
    await api.POST("/api/backups/key/kept");
    await reload();
  }

  function fileOf(key: string): string {
    const text = `Bloud's backups are at: ${target}\nRecovery key: ${key}\n`;
    return `data:text/plain;charset=utf-8,${encodeURIComponent(text)}`;
  }
</script>

<Card
  title={isKeyKept ? "Recovery key" : "Keep your recovery key"}
  description="If this machine is lost, only this key opens the backups. Nobody can make it again."
>
  {#snippet actions()}
    <Badge tone={isKeyKept ? "success" : "warning"} dot>
      {isKeyKept ? "Kept" : "Not kept yet"}
    </Badge>
    <Button size="sm" icon="key" busy={showing.isBusy} onclick={() => showing.run(show)}>
      Show the key
    </Button>
  {/snippet}
</Card>

{#if key}
  <FormDialog
    title="Your recovery key"
    submit="Done"
    disabled={!isKept}
    onsubmit={confirm}
    onclose={() => (key = undefined)}
  >
    <p>
      Keep it away from this machine, on paper or in a password manager. Whoever has it and the
      backups can read everything in them.
    </p>
    <Copyable text={key} label="the recovery key" />
    <div class="row">
      <Button size="sm" icon="download" href={fileOf(key)} download="bloud-recovery-key.txt">
        Save as a file
      </Button>
    </div>
    {#if !isKeyKept}<Checkbox label="I have put it in a safe place" bind:checked={isKept} />{/if}
  </FormDialog>
{/if}
