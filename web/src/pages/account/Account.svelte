<script lang="ts">
  import { me } from "../../api/session.svelte.ts";
  import { theme } from "../../shell/theme.svelte.ts";
  import Avatar from "../../ui/Avatar.svelte";
  import Button from "../../ui/Button.svelte";
  import Card from "../../ui/Card.svelte";
  import Choices from "../../ui/Choices.svelte";
  import Page from "../../ui/Page.svelte";
  import Rows from "../../ui/Rows.svelte";
  import Password from "./Password.svelte";
  import SecondFactor from "./SecondFactor.svelte";
  import Tokens from "./Tokens.svelte";

  const THEMES = [
    { value: "system", label: "Like this device" },
    { value: "light", label: "Light" },
    { value: "dark", label: "Dark" },
  ] as const;
</script>

{#if me.value}
  {@const { displayName, username, email, role } = me.value}
  {@const facts = [username, email, role === "admin" ? "Admin" : "Member"]}
  <Page title={displayName} lead={facts.filter(Boolean).join(" · ")} narrow>
    {#snippet picture()}<Avatar name={displayName} size={60} />{/snippet}
    {#snippet actions()}
      <form method="post" action="/auth/logout">
        <Button type="submit" icon="sign-out">Sign out</Button>
      </form>
    {/snippet}
    <Card title="Signing in" description="One account opens Bloud and all your apps.">
      <Rows>
        <Password {username} hasOne={me.value.hasPassword} />
        <SecondFactor isOn={me.value.hasTotp} />
      </Rows>
    </Card>
    <Card title="Appearance">
      <Choices legend="Theme in this browser" options={THEMES} bind:value={theme.value} />
    </Card>
    <Tokens />
  </Page>
{/if}
