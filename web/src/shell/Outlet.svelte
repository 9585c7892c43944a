<!-- @component The present page, loaded when it is first needed. -->
<script lang="ts">
  import type { Component } from "svelte";
  import { isAdmin } from "../api/session.svelte.ts";
  import Button from "../ui/Button.svelte";
  import Empty from "../ui/Empty.svelte";
  import Page from "../ui/Page.svelte";
  import Spinner from "../ui/Spinner.svelte";
  import { router } from "./router.svelte.ts";
  import type { PageProps } from "./routes.ts";
  import Unloaded from "./Unloaded.svelte";

  const route = $derived(router.page?.route);
  const name = $derived(router.page?.name ?? "");
  const isRefused = $derived(route?.isForAdmins === true && !isAdmin());
  const loading = $derived<Promise<{ default: Component<PageProps> }> | undefined>(route?.load?.());
</script>

{#if !route}
  <Page title="Not found">
    <Empty icon="search" title="There is no such page">
      {#snippet action()}<Button href="/">Go home</Button>{/snippet}
    </Empty>
  </Page>
{:else if isRefused}
  <Page title={route.title}>
    <Empty icon="lock" title="This page is for admins">
      Ask whoever looks after this server.
      {#snippet action()}<Button href="/">Go home</Button>{/snippet}
    </Empty>
  </Page>
{:else if loading}
  {#await loading}
    <div class="waiting"><Spinner label="Loading" /></div>
  {:then { default: Content }}
    {#key name}<Content {name} />{/key}
  {:catch}
    <Page title={route.title}><Unloaded /></Page>
  {/await}
{/if}

<style>
  .waiting {
    display: grid;
    place-items: center;
    min-height: 60dvh;
    color: var(--muted);
    animation: appear 0.2s 0.3s backwards;
  }
</style>
