<!-- @component The tabs of the open apps, above every page. -->
<script lang="ts">
  import { tick } from "svelte";
  import AppIcon from "../ui/AppIcon.svelte";
  import Button from "../ui/Button.svelte";
  import Icon from "../ui/Icon.svelte";
  import { newTab } from "./entrance.ts";
  import { pagePath } from "./paths.ts";
  import { appNamed, type Tab, tabs, visit } from "./tabs.svelte.ts";

  const shown = $derived(appNamed(tabs.current?.name));
  let list = $state<HTMLElement>();

  $effect(() => {
    if (tabs.current) list?.querySelector(".current")?.scrollIntoView({ block: "nearest" });
  });

  async function close(tab: Tab) {
    tabs.close(tab);
    await tick();
    // The button that had the focus is gone.
    if (document.activeElement !== document.body) return;
    (list?.querySelector("a") ?? document.querySelector("main"))?.focus();
  }
</script>

{#if tabs.all.some((tab) => appNamed(tab.name))}
  <nav aria-label="Open apps">
    <ul bind:this={list}>
      {#each tabs.all as tab (tab.name)}
        {@const app = appNamed(tab.name)}
        {@const isCurrent = tab === tabs.current}
        {#if app}
          <li class:current={isCurrent}>
            <a href={pagePath(tab.name, tab.path)} aria-current={isCurrent ? "page" : undefined}>
              <AppIcon {app} size={20} /><span>{app.displayName}</span>
            </a>
            <button type="button" aria-label="Close {app.displayName}" onclick={() => close(tab)}>
              <Icon name="close" size={16} />
            </button>
          </li>
        {/if}
      {/each}
    </ul>
    {#if shown && tabs.current}
      <Button
        variant="quiet"
        size="sm"
        icon="external"
        label="Open in a new tab"
        href={newTab(shown, tabs.current.path, visit())}
        target="_blank"
        rel="noopener"
      />
    {/if}
  </nav>
{/if}

<style>
  nav {
    display: flex;
    align-items: center;
    gap: var(--space-2);
    padding: var(--space-1) var(--space-2);
    border-bottom: 1px solid var(--line);
    background: var(--sunken);
  }
  ul {
    display: flex;
    flex: 1;
    gap: var(--space-1);
    min-width: 0;
    margin: 0;
    padding: 0;
    overflow-x: auto;
    list-style: none;
    scrollbar-width: thin;
  }
  li {
    display: flex;
    flex: none;
    align-items: center;
    padding-right: var(--space-1);
    border: 1px solid transparent;
    border-radius: 0.625rem;
    color: var(--muted);
  }
  li:hover {
    background: var(--hover);
  }
  li.current {
    border-color: var(--line);
    background: var(--surface);
    color: var(--ink);
  }
  a {
    display: flex;
    align-items: center;
    gap: var(--space-2);
    min-height: 2.125rem;
    padding: 0 var(--space-1) 0 var(--space-2);
    border-radius: inherit;
    color: inherit;
    font-size: var(--text-sm);
    font-weight: 600;
    text-decoration: none;
    outline-offset: -2px;
  }
  span {
    max-width: 10rem;
    overflow: hidden;
    text-overflow: ellipsis;
    white-space: nowrap;
  }
  button {
    display: grid;
    place-items: center;
    width: 1.75rem;
    height: 1.75rem;
    padding: 0;
    border: 0;
    border-radius: var(--radius-sm);
    background: none;
    color: var(--muted);
    outline-offset: -2px;
  }
  button:hover {
    background: var(--hover);
  }
</style>
