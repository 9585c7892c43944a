<!-- @component Names a disk and all that is on it, before it is erased. -->
<script lang="ts">
  import Facts from "../operations/Facts.svelte";
  import Checkbox from "../ui/Checkbox.svelte";
  import FormDialog from "../ui/FormDialog.svelte";
  import Notice from "../ui/Notice.svelte";
  import type { Disk } from "./api.ts";
  import { describe, title } from "./words.ts";

  interface Props {
    disk: Disk;
    onconfirm: (disk: Disk) => Promise<void>;
    onclose: () => void;
  }

  const { disk, onconfirm, onclose }: Props = $props();
  const holdsData = $derived(disk.contents.length > 0);
  let isAgreed = $state(false);
</script>

<FormDialog
  title="Erase {title(disk)}?"
  submit="Erase and install"
  danger
  disabled={holdsData && !isAgreed}
  onsubmit={() => onconfirm(disk)}
  {onclose}
>
  <Facts facts={{ Disk: `${disk.kind} at ${disk.path}`, "Serial number": disk.serial }} />
  {#if holdsData}
    <Notice tone="warning" title="All of this will be lost">
      <ul>
        {#each disk.contents as content, index (index)}<li>{describe(content)}</li>{/each}
      </ul>
    </Notice>
    <Checkbox label="I need nothing that is on this disk" bind:checked={isAgreed} />
  {:else}
    <p>No partition or file system was found on it. Whatever else it holds will be lost.</p>
  {/if}
</FormDialog>

<style>
  ul {
    padding-left: var(--space-4);
  }
</style>
