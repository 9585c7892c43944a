<!-- @component A sidebar, a rail beside an app, or a bar at the bottom of a phone. -->
<script lang="ts">
  import { isAdmin, me } from "../api/session.svelte.ts";
  import { updates } from "../operations/available.ts";
  import Avatar from "../ui/Avatar.svelte";
  import Dialog from "../ui/Dialog.svelte";
  import Icon from "../ui/Icon.svelte";
  import type { IconName } from "../ui/icons.ts";
  import Logo from "../ui/Logo.svelte";
  import { router } from "./router.svelte.ts";

  interface Entry {
    href: string;
    label: string;
    icon: IconName;
    /** On a phone it is behind "More". */
    isMinor?: boolean;
  }

  const { isCompact }: { isCompact: boolean } = $props();

  const HOME: Entry = { href: "/", label: "Home", icon: "home" };
  const FOR_ADMINS: Entry[] = [
    { href: "/catalog", label: "Catalog", icon: "catalog" },
    { href: "/wiring", label: "Wiring", icon: "wiring" },
    { href: "/people", label: "People", icon: "people" },
    { href: "/updates", label: "Updates", icon: "update", isMinor: true },
    { href: "/backups", label: "Backups", icon: "archive", isMinor: true },
    { href: "/history", label: "History", icon: "history", isMinor: true },
    { href: "/health", label: "Health", icon: "pulse", isMinor: true },
    { href: "/settings", label: "Settings", icon: "settings", isMinor: true },
  ];
  const MORE: Entry[] = [
    ...FOR_ADMINS.filter((entry) => entry.isMinor),
    { href: "/account", label: "Your account", icon: "user" },
  ];

  const entries = $derived(isAdmin() ? [HOME, ...FOR_ADMINS] : [HOME]);
  const section = $derived(router.page?.route.section);
  const current = (href: string) => (href === section ? "page" : undefined);
  const waiting = $derived(updates.value?.available.length ?? 0);
  let isMoreOpen = $state(false);
</script>

{#snippet count(what: string)}
  {#if waiting > 0}
    <span class="count">{waiting}<span class="visually-hidden">&nbsp;{what}</span></span>
  {/if}
{/snippet}

<nav aria-label="Main" class:compact={isCompact}>
  <div class="brand"><Logo /><span class="label">Bloud</span></div>
  {#each entries as { href, label, icon, isMinor } (href)}
    <a {href} class="entry" class:minor={isMinor} aria-current={current(href)} title={label}>
      <Icon name={icon} size={22} /><span class="label">{label}</span>
      {#if href === "/updates"}{@render count("available")}{/if}
    </a>
  {/each}
  {#if me.value}
    <a
      href="/account"
      class="entry account"
      class:minor={isAdmin()}
      aria-current={current("/account")}
      title="Your account"
    >
      <Avatar name={me.value.displayName} size={26} />
      <span class="label">
        <span class="visually-hidden">Account of</span>
        {me.value.displayName}
      </span>
    </a>
  {/if}
  {#if isAdmin()}
    <button
      class="entry more"
      class:current={MORE.some(({ href }) => href === section)}
      aria-haspopup="dialog"
      onclick={() => (isMoreOpen = true)}
    >
      <Icon name="more" size={22} /><span class="label">More</span>
      {@render count("to update")}
    </button>
  {/if}
</nav>

<Dialog title="More" bind:open={isMoreOpen}>
  <div>
    {#each MORE as { href, label, icon } (href)}
      <a {href} class="entry" aria-current={current(href)} onclick={() => (isMoreOpen = false)}>
        <Icon name={icon} size={22} />{label}
        {#if href === "/updates"}{@render count("available")}{/if}
      </a>
    {/each}
  </div>
</Dialog>

<style>
  nav {
    display: flex;
    flex: none;
    background: var(--sunken);
  }
  .entry,
  .brand {
    display: flex;
    align-items: center;
    gap: var(--space-3);
  }
  .entry {
    position: relative;
    min-height: 2.75rem;
    padding: 0 var(--space-3);
    border-radius: var(--radius);
    color: var(--muted);
    font-weight: 550;
    text-decoration: none;
  }
  .entry:hover {
    color: var(--ink);
  }
  .entry:is([aria-current], .current) {
    color: var(--accent);
  }
  .label {
    max-width: 100%;
    overflow: hidden;
    text-overflow: ellipsis;
    white-space: nowrap;
  }
  .count {
    min-width: 1.25rem;
    margin-left: auto;
    padding: 0 0.35rem;
    border-radius: 1rem;
    background: var(--accent);
    color: var(--on-accent);
    font-size: var(--text-xs);
    font-weight: 650;
    line-height: 1.25rem;
    text-align: center;
  }
  .compact .count,
  .more .count {
    position: absolute;
    top: 0;
    left: calc(50% + 0.6rem);
  }
  @media (width >= 48rem) {
    nav {
      flex-direction: column;
      gap: var(--space-1);
      width: 14.5rem;
      padding: var(--space-4) var(--space-3);
      overflow-y: auto;
      border-right: 1px solid var(--line);
    }
    .brand {
      margin: var(--space-2) 0 var(--space-5);
      padding: 0 0.4rem;
      font: 700 1.35rem var(--font-display);
      letter-spacing: -0.02em;
    }
    .entry:hover {
      background: var(--hover);
    }
    .entry[aria-current] {
      background: var(--surface);
      box-shadow: var(--shadow);
    }
    .account {
      margin-top: auto;
      padding-inline: 0.625rem;
    }
    .more {
      display: none;
    }
    nav.compact {
      width: 4.45rem;
    }
    .compact .label {
      position: absolute;
      width: 1px;
      clip-path: inset(50%);
    }
  }
  @media (width < 48rem) {
    nav {
      padding: var(--space-1) var(--space-2) max(var(--space-1), env(safe-area-inset-bottom));
      border-top: 1px solid var(--line);
      background: var(--surface);
    }
    nav .entry {
      flex: 1;
      flex-direction: column;
      justify-content: end;
      gap: 0.1rem;
      min-width: 0;
      min-height: 3.1rem;
      padding: 0 0 0.15rem;
      font-size: var(--text-xs);
    }
    .brand,
    nav .minor {
      display: none;
    }
  }
</style>
