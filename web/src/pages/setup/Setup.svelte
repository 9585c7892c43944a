<!-- @component The first run. The address comes last, since a new name ends the session. -->
<script lang="ts">
  import { api, data } from "../../api/client.ts";
  import { resource } from "../../api/resource.svelte.ts";
  import { router } from "../../shell/router.svelte.ts";
  import Loaded from "../../ui/Loaded.svelte";
  import Sheet from "../../ui/Sheet.svelte";
  import FirstAccount from "./FirstAccount.svelte";
  import SignedIn from "./SignedIn.svelte";

  const STEPS = [
    {
      key: "account",
      label: "Account",
      title: "Welcome to Bloud",
      lead: "Make the first account. It looks after this server, and signs you in to every app.",
    },
    {
      key: "apps",
      label: "Apps",
      title: "Pick your first apps",
      lead: "Bloud sets up what they need. There are always more in the catalog.",
    },
    {
      key: "address",
      label: "Address",
      title: "Name your server",
      lead: "With a name, phones and other computers at home can find it.",
    },
  ] as const;

  const token = router.query("token") ?? undefined;
  const status = resource(() =>
    data(api.GET("/api/setup/status", { params: { query: { token } } })),
  );
  const isFresh = $derived(status.value?.setupRequired !== false);
  const step = $derived(
    isFresh ? STEPS[0] : STEPS.slice(1).find(({ key }) => key === router.query("step")),
  );

  $effect(() => {
    if (!step) router.navigate("/", { replace: true });
  });

  async function goOn() {
    router.navigate("/setup?step=apps", { replace: true });
    await status.reload();
  }
</script>

{#if step}
  <Sheet
    steps={STEPS.map(({ label }) => label)}
    step={STEPS.indexOf(step)}
    title={step.title}
    lead={step.lead}
    takesFocus={!isFresh}
  >
    <Loaded resource={status}>
      {#snippet children({ needsLink })}
        {#if step.key === "account"}
          <FirstAccount {token} isAllowed={needsLink !== true} ondone={goOn} />
        {:else}
          <SignedIn step={step.key} />
        {/if}
      {/snippet}
    </Loaded>
  </Sheet>
{/if}
