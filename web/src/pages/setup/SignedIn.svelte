<!-- @component The wizard's steps after the account, with what the shell would keep current for them. -->
<script lang="ts">
  import { api, data } from "../../api/client.ts";
  import { Resource } from "../../api/resource.svelte.ts";
  import { isAdmin, keepSessionFresh, me } from "../../api/session.svelte.ts";
  import Activity from "../../operations/Activity.svelte";
  import { router } from "../../shell/router.svelte.ts";
  import Button from "../../ui/Button.svelte";
  import Loaded from "../../ui/Loaded.svelte";
  import AddressForm from "../settings/AddressForm.svelte";
  import FirstApps from "./FirstApps.svelte";

  const { step }: { step: "apps" | "address" } = $props();

  keepSessionFresh();
  const finish = () => router.navigate("/", { replace: true });
  const status = new Resource(async () =>
    isAdmin() ? await data(api.GET("/api/system/address")) : undefined,
  ).keepFresh();

  $effect(() => {
    const isMember = me.value !== undefined && !isAdmin();
    if (isMember || (step === "address" && status.value?.isPinned)) finish();
  });
</script>

{#if !me.value}<Loaded resource={me} />{:else}
  <Loaded resource={status}>
    {#if step === "apps"}
      <FirstApps ondone={() => router.navigate("/setup?step=address")} />
    {:else if status.value}
      {@const { address } = status.value}
      <AddressForm
        current={address}
        suggestion={address.name === "localhost" ? "bloud.local" : undefined}
        ondone={finish}
      >
        {#snippet cancel()}<Button variant="quiet" onclick={finish}>Not now</Button>{/snippet}
      </AddressForm>
    {/if}
  </Loaded>{/if}
{#if isAdmin()}<Activity />{/if}
