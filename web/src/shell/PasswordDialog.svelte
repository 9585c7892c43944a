<script lang="ts">
  import { api } from "../api/client.ts";
  import { passwordPrompt } from "../api/confirmation.svelte.ts";
  import Field from "../ui/Field.svelte";
  import FormDialog from "../ui/FormDialog.svelte";

  let password = $state("");

  async function confirm() {
    await api.POST("/auth/confirm", { body: { password } });
    close(true);
  }

  function close(isConfirmed: boolean) {
    password = "";
    passwordPrompt.answer(isConfirmed);
  }
</script>

{#if passwordPrompt.isOpen}
  <FormDialog
    title="Confirm that it is you"
    submit="Confirm"
    onsubmit={confirm}
    onclose={() => close(false)}
  >
    <p class="muted">Type your password. You will not be asked again for five minutes.</p>
    <Field
      label="Your password"
      type="password"
      autocomplete="current-password"
      required
      bind:value={password}
    />
  </FormDialog>
{/if}
