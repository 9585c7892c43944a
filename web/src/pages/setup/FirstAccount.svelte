<script lang="ts">
  import { Action } from "../../api/action.svelte.ts";
  import { api } from "../../api/client.ts";
  import Button from "../../ui/Button.svelte";
  import Copyable from "../../ui/Copyable.svelte";
  import Field from "../../ui/Field.svelte";
  import NewPasswordField from "../../ui/NewPasswordField.svelte";
  import Notice from "../../ui/Notice.svelte";
  import UsernameField from "../../ui/UsernameField.svelte";

  interface Props {
    token: string | undefined;
    isAllowed: boolean;
    ondone: () => Promise<void>;
  }

  const { token, isAllowed, ondone }: Props = $props();

  const action = new Action();
  let name = $state("");
  let username = $state("");
  let password = $state("");
  let isMade = false;

  async function create() {
    // Only the sign-in is tried again, if that is what failed.
    if (!isMade)
      await api.POST("/api/setup/create-user", {
        body: { token, username, password, displayName: name.trim() || undefined },
      });
    isMade = true;
    await api.POST("/auth/login", { body: { username, password } });
    await ondone();
  }

  function submit(event: SubmitEvent) {
    event.preventDefault();
    void action.run(create);
  }
</script>

{#if isAllowed}
  <form class="stack" onsubmit={submit}>
    <Field label="Your name (optional)" autocomplete="name" bind:value={name} />
    <UsernameField isOwn bind:value={username} />
    <NewPasswordField bind:value={password} />
    {#if action.error}<Notice tone="danger">{action.error}</Notice>{/if}
    <Button type="submit" variant="primary" busy={action.isBusy}>Create account</Button>
  </form>
{:else}
  <Notice tone="warning" title={token ? "This link no longer works" : "This needs the setup link"}>
    It shows that the server is yours. Run this there, and open the link that it prints.
  </Notice>
  <Copyable text="bloud setup-link" label="the command" />
{/if}
