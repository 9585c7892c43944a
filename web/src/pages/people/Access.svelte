<script lang="ts">
  import AppIcon from "../../ui/AppIcon.svelte";
  import Badge from "../../ui/Badge.svelte";
  import Button from "../../ui/Button.svelte";
  import Card from "../../ui/Card.svelte";
  import Empty from "../../ui/Empty.svelte";
  import { listed } from "../../ui/format.ts";
  import Row from "../../ui/Row.svelte";
  import Rows from "../../ui/Rows.svelte";
  import EditAccess from "./EditAccess.svelte";
  import { type HouseholdProps, mayUse, type Rule } from "./household.ts";

  const { household, reload }: HouseholdProps = $props();
  let edited = $state.raw<Rule>();

  const usersOf = (rule: Rule) =>
    listed(household.users.filter((user) => mayUse(user, rule)).map((user) => user.displayName));
</script>

<Card
  title="Who may use each app"
  description="Admins may use every app. Others see only theirs. An app that does not use Bloud's sign-in is not listed."
>
  {#if household.rules.length > 0}
    <Rows>
      {#each household.rules as rule (rule.app)}
        <Row title={rule.title} detail={usersOf(rule)}>
          {#snippet picture()}<AppIcon
              app={{ name: rule.app, displayName: rule.title }}
              size={40}
            />{/snippet}
          {#snippet badges()}
            {#each rule.groups as group (group)}<Badge>{group}</Badge>{:else}<Badge tone="success">
                Everyone
              </Badge>{/each}
          {/snippet}
          <Button
            size="sm"
            aria-label="Change who may use {rule.title}"
            onclick={() => (edited = rule)}
          >
            Change
          </Button>
        </Row>
      {/each}
    </Rows>
  {:else}
    <Empty icon="catalog" title="No apps to share yet">
      {#snippet action()}<Button href="/catalog">Browse the catalog</Button>{/snippet}
    </Empty>
  {/if}
</Card>

{#if edited}<EditAccess
    rule={edited}
    {household}
    {reload}
    onclose={() => (edited = undefined)}
  />{/if}
