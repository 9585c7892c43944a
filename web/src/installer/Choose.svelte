<!-- @component The machine and its disks. Nothing is erased before the dialog is confirmed. -->
<script lang="ts">
  import { onMount } from "svelte";
  import { Action } from "../api/action.svelte.ts";
  import Facts from "../operations/Facts.svelte";
  import Button from "../ui/Button.svelte";
  import Checkbox from "../ui/Checkbox.svelte";
  import Choices from "../ui/Choices.svelte";
  import Field from "../ui/Field.svelte";
  import { bytes } from "../ui/format.ts";
  import Notice from "../ui/Notice.svelte";
  import { type Disk, install, type Survey, survey } from "./api.ts";
  import Confirm from "./Confirm.svelte";
  import { summary, title } from "./words.ts";

  const { onstarted }: { onstarted: () => Promise<void> } = $props();

  const looking = new Action();
  let found = $state<Survey>();
  let path = $state<string>();
  let isEncrypted = $state(false);
  let passphrase = $state("");
  let repeated = $state("");
  let isChecked = $state(false);
  let doomed = $state<Disk>();

  const usable = $derived(found?.disks.filter((disk) => !disk.obstacle) ?? []);
  const chosen = $derived(usable.find((disk) => disk.path === path));
  const isTypable = $derived(/^[ -~]*$/.test(passphrase));

  async function lookAgain() {
    await looking.run(async () => (found = await survey()));
    if (usable.length === 1) path = usable[0]?.path;
  }

  function submit(event: SubmitEvent) {
    event.preventDefault();
    isChecked = true;
    if (!isEncrypted || (isTypable && passphrase === repeated)) doomed = chosen;
  }

  async function erase(disk: Disk) {
    await install(disk, isEncrypted ? passphrase : undefined);
    await onstarted();
  }

  function close() {
    doomed = undefined;
    void lookAgain();
  }

  onMount(lookAgain);
</script>

<form class="stack" onsubmit={submit}>
  {#if found}
    {@const { model, processor, memory, firmware } = found.machine}
    <Facts
      facts={{
        Machine: model,
        Processor: processor,
        Memory: memory ? bytes(memory) : null,
        Firmware: firmware.toUpperCase(),
      }}
    />
    {#if usable.length === 0}
      <Notice tone="warning" title="There is no disk to install on">
        Connect one of 16 GB or more. If there is one inside, set its controller to AHCI in the
        machine's firmware.
      </Notice>
    {/if}
    {#if found.disks.length > 0}
      <Choices
        legend="Disk"
        options={found.disks.map((disk) => ({
          value: disk.path,
          label: title(disk),
          hint: summary(disk),
          disabled: disk.obstacle !== null,
        }))}
        bind:value={path}
      />
    {/if}
  {/if}
  {#if usable.length > 0}
    <Checkbox
      label="Encrypt the disk"
      hint="After every restart or power cut, someone has to type the passphrase at the machine."
      bind:checked={isEncrypted}
    />
    {#if isEncrypted}
      <Field
        label="Passphrase"
        type="password"
        hint="8 characters or more, to be typed with a US layout. Without it, the data is lost."
        error={isTypable ? undefined : "Use only the characters of a US keyboard."}
        required
        minlength={8}
        maxlength={256}
        autocomplete="new-password"
        bind:value={passphrase}
      />
      <Field
        label="Passphrase again"
        type="password"
        error={isChecked && passphrase !== repeated ? "The two differ." : undefined}
        required
        autocomplete="new-password"
        bind:value={repeated}
      />
    {/if}
  {/if}
  {#if looking.error}<Notice tone="danger">{looking.error}</Notice>{/if}
  <div class="row">
    <Button variant="quiet" icon="restart" busy={looking.isBusy} onclick={lookAgain}>
      Look again
    </Button>
    <Button type="submit" variant="primary" disabled={!chosen}>Install Bloud</Button>
  </div>
</form>

{#if doomed}<Confirm disk={doomed} onconfirm={erase} onclose={close} />{/if}

<style>
  form {
    --choice-width: 100%;
  }
  .row {
    justify-content: space-between;
  }
</style>
