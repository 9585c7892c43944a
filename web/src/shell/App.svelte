<script lang="ts">
  import Toasts from "../ui/Toasts.svelte";
  import Outlet from "./Outlet.svelte";
  import PasswordDialog from "./PasswordDialog.svelte";
  import { router } from "./router.svelte.ts";
  import Shell from "./Shell.svelte";
  import { theme } from "./theme.svelte.ts";
  import { title } from "./title.svelte.ts";

  $effect(() => router.start());
  $effect.pre(() => {
    document.documentElement.dataset.theme = theme.value;
  });
</script>

<svelte:head><title>{title()}</title></svelte:head>

{#if router.page?.route.layout === "bare"}
  <main><Outlet /></main>
{:else}
  <Shell />
{/if}
<PasswordDialog />
<Toasts />
