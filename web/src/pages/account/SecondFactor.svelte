<script lang="ts">
  import { Action } from "../../api/action.svelte.ts";
  import { api, data } from "../../api/client.ts";
  import { me } from "../../api/session.svelte.ts";
  import type { Schema } from "../../api/types.ts";
  import Badge from "../../ui/Badge.svelte";
  import Button from "../../ui/Button.svelte";
  import Copyable from "../../ui/Copyable.svelte";
  import Dialog from "../../ui/Dialog.svelte";
  import Field from "../../ui/Field.svelte";
  import FormDialog from "../../ui/FormDialog.svelte";
  import QrCode from "../../ui/QrCode.svelte";
  import Row from "../../ui/Row.svelte";
  import { toast } from "../../ui/toast.svelte.ts";

  const { isOn }: { isOn: boolean } = $props();

  const offering = new Action(toast.error);
  let key = $state.raw<Schema<"TotpKey">>();
  let code = $state("");
  let recoveryCodes = $state.raw<string[]>();
  let isTurningOff = $state(false);

  async function offer() {
    code = "";
    key = await data(api.POST("/api/auth/totp"));
  }

  async function turnOn(secret: string) {
    const answer = await data(
      api.PUT("/api/auth/totp", { body: { secret, code: code.replaceAll(" ", "") } }),
    );
    await me.reload();
    recoveryCodes = answer.recoveryCodes;
  }

  async function turnOff() {
    await api.DELETE("/api/auth/totp");
    await me.reload();
    toast.success("Your second factor is off.");
  }
</script>

<Row title="Second factor" detail="A code from your phone, as well as your password.">
  {#snippet badges()}<Badge tone={isOn ? "success" : "neutral"}>
      {isOn ? "On" : "Off"}
    </Badge>{/snippet}
  <Button
    size="sm"
    busy={offering.isBusy}
    onclick={() => (isOn ? (isTurningOff = true) : offering.run(offer))}
  >
    {isOn ? "Turn off" : "Set up"}
  </Button>

  {#if key}
    {@const { secret, uri } = key}
    <FormDialog
      title="Set up a second factor"
      submit="Turn on"
      onsubmit={() => turnOn(secret)}
      onclose={() => (key = undefined)}
    >
      <p class="muted">
        Scan this with an authenticator app, or <a href={uri}>open it in one on this device</a>.
      </p>
      <QrCode text={uri} label="QR code of the key below" />
      <Copyable text={secret} label="the key" />
      <Field
        label="The code that the app shows"
        required
        inputmode="numeric"
        autocomplete="one-time-code"
        bind:value={code}
      />
    </FormDialog>
  {:else if recoveryCodes}
    <Dialog title="Keep your recovery codes" onclose={() => (recoveryCodes = undefined)}>
      <p class="muted">
        If you lose your phone, each of these stands in for it once. They are shown only now.
      </p>
      <Copyable text={recoveryCodes.join("\n")} label="the codes" />
      {#snippet actions()}<Button variant="primary" onclick={() => (recoveryCodes = undefined)}>
          I have saved them
        </Button>{/snippet}
    </Dialog>
  {:else if isTurningOff}
    <FormDialog
      title="Turn off your second factor?"
      submit="Turn off"
      danger
      onsubmit={turnOff}
      onclose={() => (isTurningOff = false)}
    >
      <p>Your password alone will sign you in, and your recovery codes will stop working.</p>
    </FormDialog>
  {/if}
</Row>
