<!-- @component The icon of an app that is known only by name, or Bloud's own. -->
<script lang="ts">
  import AppIcon from "../ui/AppIcon.svelte";
  import Logo from "../ui/Logo.svelte";
  import { titleOf } from "./apps.ts";

  const { name, size }: { name: string; size: number } = $props();
</script>

{#if name === "bloud"}
  <Logo {size} />
{:else}
  <AppIcon app={{ name, displayName: titleOf(name) }} {size} />
{/if}
