<!-- @component Where backups go. -->
<script lang="ts">
  import type { Schema } from "../../api/types.ts";
  import Button from "../../ui/Button.svelte";
  import Card from "../../ui/Card.svelte";
  import Copyable from "../../ui/Copyable.svelte";
  import Notice from "../../ui/Notice.svelte";
  import { kindOf } from "./target.ts";
  import TargetDialog from "./TargetDialog.svelte";

  interface Props {
    status: Schema<"BackupStatus">;
    reload: () => Promise<void>;
  }

  const KINDS = {
    default: "A folder beside the apps’ data, since no other place was chosen.",
    folder: "A folder on this machine.",
    sftp: "A folder on another machine, reached by SFTP.",
    s3: "A bucket in S3 storage.",
  };

  const { status, reload }: Props = $props();
  let isChoosing = $state(false);
</script>

<Card
  title="Where backups go"
  description={status.isTargetLost ? undefined : KINDS[kindOf(status)]}
>
  {#snippet actions()}
    <Button
      size="sm"
      icon="edit"
      aria-label="Change where backups go"
      onclick={() => (isChoosing = true)}
    >
      Change
    </Button>
  {/snippet}
  {#if !status.isTargetLost}<Copyable text={status.target} label="the place" />{/if}
  {#if status.isTargetLost}
    <Notice tone="danger" title="The place and the recovery key are lost">
      No backups are made until you enter them again, or choose a new place.
    </Notice>
  {:else if status.isOnThisDisk}
    <Notice tone="warning">
      That is on the same disk as the data, and would be lost with it. Choose another disk or
      another machine.
    </Notice>
  {/if}
</Card>

{#if isChoosing}<TargetDialog {status} {reload} onclose={() => (isChoosing = false)} />{/if}
