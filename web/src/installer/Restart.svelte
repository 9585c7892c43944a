<!-- @component The way from a finished installation to the running system. -->
<script lang="ts">
  import { Action } from "../api/action.svelte.ts";
  import Button from "../ui/Button.svelte";
  import Meter from "../ui/Meter.svelte";
  import Notice from "../ui/Notice.svelte";
  import { type Progress, restart } from "./api.ts";

  let { progress = $bindable() }: { progress: Progress } = $props();
  const action = new Action();

  async function goOn() {
    // The machine may be gone before it is next asked.
    if (await action.run(restart)) progress = { ...progress, state: "restarting" };
  }
</script>

<Notice>
  <p>Take the USB drive out as the machine restarts, so that it starts from its own disk.</p>
  {#if progress.encrypted}<p>
      It then asks for the passphrase, on its own screen and keyboard.
    </p>{/if}
</Notice>
{#if progress.state === "installed"}
  {#if action.error}<Notice tone="danger">{action.error}</Notice>{/if}
  <Button variant="primary" busy={action.isBusy} onclick={goOn}>Restart</Button>
{:else}
  <Meter progress label="Waiting for Bloud" />
  <p class="muted small">
    If nothing happens for five minutes, the machine may have a new address. Try
    <a href="http://bloud.local/setup">bloud.local</a>, or look in your router's list of devices.
  </p>
{/if}
