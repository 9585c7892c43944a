<script lang="ts">
  import { api } from "../../api/client.ts";
  import { me } from "../../api/session.svelte.ts";
  import Button from "../../ui/Button.svelte";
  import FormDialog from "../../ui/FormDialog.svelte";
  import NewPasswordField from "../../ui/NewPasswordField.svelte";
  import Row from "../../ui/Row.svelte";
  import { toast } from "../../ui/toast.svelte.ts";

  const { username, hasOne }: { username: string; hasOne: boolean } = $props();
  let password = $state<string>();

  async function change() {
    await api.PUT("/api/auth/password", { body: { password: password ?? "" } });
    await me.reload();
    toast.success("Your password is changed.");
  }
</script>

<Row
  title="Password"
  detail={hasOne
    ? "Changing it signs you out everywhere else."
    : "You sign in through another provider, and have none here."}
>
  <Button
    size="sm"
    aria-label={hasOne ? "Change password" : "Set a password"}
    onclick={() => (password = "")}
  >
    {hasOne ? "Change" : "Set"}
  </Button>
  {#if password !== undefined}
    <FormDialog
      title="Choose a new password"
      submit="Save password"
      onsubmit={change}
      onclose={() => (password = undefined)}
    >
      <!-- Tells a password manager whose it is. -->
      <input hidden readonly autocomplete="username" value={username} />
      <NewPasswordField label="New password" bind:value={password} />
    </FormDialog>
  {/if}
</Row>
