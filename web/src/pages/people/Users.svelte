<script lang="ts">
  import { me } from "../../api/session.svelte.ts";
  import Avatar from "../../ui/Avatar.svelte";
  import Badge from "../../ui/Badge.svelte";
  import Button from "../../ui/Button.svelte";
  import Card from "../../ui/Card.svelte";
  import { plural } from "../../ui/format.ts";
  import Row from "../../ui/Row.svelte";
  import Rows from "../../ui/Rows.svelte";
  import AddUser from "./AddUser.svelte";
  import EditUser from "./EditUser.svelte";
  import type { HouseholdProps, User } from "./household.ts";

  const { household, reload }: HouseholdProps = $props();
  let isAdding = $state(false);
  let edited = $state.raw<User>();
</script>

<Card title={plural(household.users.length, "account")}>
  {#snippet actions()}<Button
      variant="primary"
      size="sm"
      icon="plus"
      onclick={() => (isAdding = true)}
    >
      Add a person
    </Button>{/snippet}
  <Rows>
    {#each household.users as user (user.id)}
      <Row
        title={user.displayName}
        detail={[user.username, user.email].filter(Boolean).join(" · ")}
      >
        {#snippet picture()}<Avatar name={user.displayName} />{/snippet}
        {#snippet badges()}
          {#if user.id === me.value?.id}<Badge tone="success">You</Badge>{/if}
          {#if user.role === "admin"}<Badge tone="accent">Admin</Badge>{/if}
          {#each user.groups as group (group)}<Badge>{group}</Badge>{/each}
        {/snippet}
        <Button size="sm" aria-label="Edit {user.username}" onclick={() => (edited = user)}>
          Edit
        </Button>
      </Row>
    {/each}
  </Rows>
</Card>

{#if isAdding}
  <AddUser {household} {reload} onclose={() => (isAdding = false)} />
{:else if edited}
  <EditUser user={edited} {household} {reload} onclose={() => (edited = undefined)} />
{/if}
