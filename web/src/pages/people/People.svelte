<script lang="ts">
  import { resource } from "../../api/resource.svelte.ts";
  import { router } from "../../shell/router.svelte.ts";
  import Loaded from "../../ui/Loaded.svelte";
  import Page from "../../ui/Page.svelte";
  import Tabs from "../../ui/Tabs.svelte";
  import Access from "./Access.svelte";
  import Activity from "./Activity.svelte";
  import Groups from "./Groups.svelte";
  import { loadHousehold } from "./household.ts";
  import Invitations from "./Invitations.svelte";
  import Users from "./Users.svelte";

  const TABS = { accounts: "Accounts", groups: "Groups", access: "Access", activity: "Activity" };

  const everyone = resource(loadHousehold, { everyMs: 30_000 });
  const { reload } = everyone;
  const tab = $derived(Object.keys(TABS).find((key) => key === router.query("tab")) ?? "accounts");
  const tabs = $derived(
    Object.entries(TABS).map(([key, label]) => ({
      href: `/people?tab=${key}`,
      label,
      isCurrent: key === tab,
    })),
  );
</script>

<Page title="People" lead="Who can sign in here, and which apps each of them sees." narrow>
  <Tabs label="People" {tabs} />
  {#if tab === "activity"}
    <Activity />
  {:else}
    <Loaded resource={everyone}>
      {#snippet children(household)}
        {#if tab === "groups"}
          <Groups {household} {reload} />
        {:else if tab === "access"}
          <Access {household} {reload} />
        {:else}
          <Users {household} {reload} />
          <Invitations {household} {reload} />
        {/if}
      {/snippet}
    </Loaded>
  {/if}
</Page>
