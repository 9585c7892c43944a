<script lang="ts">
  import { api } from "../../api/client.ts";
  import Badge from "../../ui/Badge.svelte";
  import Button from "../../ui/Button.svelte";
  import Card from "../../ui/Card.svelte";
  import Checkbox from "../../ui/Checkbox.svelte";
  import Empty from "../../ui/Empty.svelte";
  import Field from "../../ui/Field.svelte";
  import { listed } from "../../ui/format.ts";
  import FormDialog from "../../ui/FormDialog.svelte";
  import Row from "../../ui/Row.svelte";
  import Rows from "../../ui/Rows.svelte";
  import type { HouseholdProps } from "./household.ts";

  interface Draft {
    name: string;
    isNew: boolean;
    /** By each person's id. */
    isIn: Record<number, boolean>;
  }

  const { household, reload }: HouseholdProps = $props();
  let draft = $state<Draft>();

  const membersOf = (group: string) =>
    household.users.filter((user) => user.groups.includes(group));

  function edit(name: string) {
    const isIn = Object.fromEntries(
      household.users.map((user) => [user.id, user.groups.includes(name)]),
    );
    draft = { name, isNew: name === "", isIn };
  }

  async function save({ name, isNew, isIn }: Draft) {
    const group = name.trim().toLowerCase();
    if (isNew && household.groups.includes(group))
      throw new Error(`there is a group ${group} already`);
    if (isNew && !Object.values(isIn).includes(true))
      throw new Error("a group needs at least one person");
    try {
      for (const { id, groups } of household.users) {
        if (groups.includes(group) === Boolean(isIn[id])) continue;
        const body = {
          groups: isIn[id] ? [...groups, group] : groups.filter((other) => other !== group),
        };
        await api.PATCH("/api/users/{id}", { params: { path: { id } }, body });
      }
    } finally {
      await reload();
    }
  }
</script>

<Card title="Groups" description="Put people in a group, then give that group an app under Access.">
  {#snippet actions()}<Button variant="primary" size="sm" icon="plus" onclick={() => edit("")}>
      New group
    </Button>{/snippet}
  {#if household.groups.length > 0}
    <Rows>
      {#each household.groups as group (group)}
        <Row
          title={group}
          detail={listed(membersOf(group).map((user) => user.displayName)) || "Nobody is in it yet"}
        >
          {#snippet badges()}
            {#each household.rules.filter((rule) => rule.groups.includes(group)) as rule (rule.app)}
              <Badge tone="accent">{rule.title}</Badge>
            {/each}
          {/snippet}
          <Button size="sm" aria-label="Edit {group}" onclick={() => edit(group)}>Edit</Button>
        </Row>
      {/each}
    </Rows>
  {:else}
    <Empty icon="people" title="No groups yet">
      They help once not every app is for everyone: say, adults and kids.
    </Empty>
  {/if}
</Card>

{#if draft}
  {@const current = draft}
  <FormDialog
    title={draft.isNew ? "New group" : `Who is in ${draft.name}?`}
    submit="Save"
    onsubmit={() => save(current)}
    onclose={() => (draft = undefined)}
  >
    {#if draft.isNew}<Field
        label="Name"
        required
        maxlength={64}
        autocomplete="off"
        autocapitalize="none"
        bind:value={draft.name}
      />{/if}
    <fieldset>
      <legend>People</legend>
      <div class="stack" style:--gap="var(--space-3)">
        {#each household.users as user (user.id)}
          <Checkbox
            label={user.displayName}
            hint={user.username}
            bind:checked={draft.isIn[user.id]}
          />
        {/each}
      </div>
    </fieldset>
  </FormDialog>
{/if}
