<script lang="ts">
  import { api, data } from "../../api/client.ts";
  import type { Schema } from "../../api/types.ts";
  import Field from "../../ui/Field.svelte";
  import FormDialog from "../../ui/FormDialog.svelte";
  import NewPasswordField from "../../ui/NewPasswordField.svelte";
  import { toast } from "../../ui/toast.svelte.ts";
  import UsernameField from "../../ui/UsernameField.svelte";
  import type { HouseholdProps } from "./household.ts";
  import Standing from "./Standing.svelte";

  const { household, reload, onclose }: HouseholdProps & { onclose: () => void } = $props();

  let name = $state("");
  let username = $state("");
  let password = $state("");
  let role = $state<Schema<"Role">>("member");
  let groups = $state<string[]>([]);

  async function add() {
    const body = { username, password, role, groups, displayName: name.trim() || undefined };
    const user = await data(api.POST("/api/users", { body }));
    await reload();
    toast.success(`${user.displayName} can sign in now.`);
  }
</script>

<FormDialog title="Add a person" submit="Add person" onsubmit={add} {onclose}>
  <Field label="Name (optional)" autocomplete="off" bind:value={name} />
  <UsernameField bind:value={username} />
  <NewPasswordField bind:value={password} />
  <Standing known={household.groups} bind:role bind:groups />
</FormDialog>
