<script lang="ts">
  import { untrack } from "svelte";
  import { api } from "../../api/client.ts";
  import Choices from "../../ui/Choices.svelte";
  import FormDialog from "../../ui/FormDialog.svelte";
  import GroupPicker from "./GroupPicker.svelte";
  import { ADMINS, type HouseholdProps, type Rule } from "./household.ts";

  type Audience = "everyone" | "groups" | "admins" | "default";

  const { rule, household, reload, onclose }: HouseholdProps & { rule: Rule; onclose: () => void } =
    $props();

  const before = untrack(() => rule.groups);
  const named = before.filter((group) => group !== ADMINS);
  let groups = $state(named);
  let audience = $state<Audience>(
    named.length > 0 ? "groups" : before.length > 0 ? "admins" : "everyone",
  );

  const options = $derived<{ value: Audience; label: string }[]>([
    { value: "everyone", label: "Everyone with an account" },
    { value: "groups", label: "Certain groups" },
    { value: "admins", label: "Only admins" },
    ...(rule.isDefault ? [] : [{ value: "default" as const, label: "The app's own default" }]),
  ]);

  async function save() {
    const params = { path: { app: rule.app } };
    if (audience === "default") {
      await api.DELETE("/api/access/{app}", { params });
    } else {
      // To the agent, no groups means everyone.
      if (audience === "groups" && groups.length === 0)
        throw new Error("choose at least one group");
      const body = { groups: { everyone: [], admins: [ADMINS], groups }[audience] };
      await api.PUT("/api/access/{app}", { params, body });
    }
    await reload();
  }
</script>

<FormDialog title="Who may use {rule.title}?" submit="Save" onsubmit={save} {onclose}>
  <Choices legend="Open it to" {options} bind:value={audience} />
  {#if audience === "groups"}<GroupPicker known={household.groups} bind:chosen={groups} />{/if}
</FormDialog>
