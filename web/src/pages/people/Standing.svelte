<!-- @component The fields for someone's role and groups. -->
<script lang="ts">
  import type { Schema } from "../../api/types.ts";
  import Choices from "../../ui/Choices.svelte";
  import GroupPicker from "./GroupPicker.svelte";

  interface Props {
    role: Schema<"Role">;
    groups: string[];
    known: string[];
  }

  let { role = $bindable(), groups = $bindable(), known }: Props = $props();

  const ROLES = [
    { value: "member", label: "Member", hint: "Uses their apps" },
    { value: "admin", label: "Admin", hint: "Manages it all" },
  ] as const;
</script>

<div style:--choice-width="9rem"><Choices legend="Role" options={ROLES} bind:value={role} /></div>
<GroupPicker {known} bind:chosen={groups} />
