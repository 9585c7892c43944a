<script lang="ts">
  import { catalog } from "../../api/session.svelte.ts";
  import type { Schema } from "../../api/types.ts";
  import { router } from "../../shell/router.svelte.ts";
  import Button from "../../ui/Button.svelte";
  import Empty from "../../ui/Empty.svelte";
  import { plural } from "../../ui/format.ts";
  import Icon from "../../ui/Icon.svelte";
  import Loaded from "../../ui/Loaded.svelte";
  import Notice from "../../ui/Notice.svelte";
  import Page from "../../ui/Page.svelte";
  import AppCard from "./AppCard.svelte";
  import { search, sectionOf, SECTIONS } from "./search.ts";

  // Edits to a catalog folder show without a reload of the page.
  catalog.keepFresh();

  const query = $derived(router.query("q") ?? "");
  const section = $derived(router.query("in") ?? "");
  const offered = $derived(
    (catalog.value?.apps ?? []).filter(
      (app) => app.isListed || app.isSystem || app.installed || app.dataKept,
    ),
  );
  const sections = $derived(
    Object.entries(SECTIONS).filter(([key]) => offered.some((app) => sectionOf(app) === key)),
  );
  const found = $derived(
    search(offered, query).filter((app) => ["", sectionOf(app)].includes(section)),
  );
  const errors = $derived(
    catalog.value?.problems.filter(({ severity }) => severity === "error") ?? [],
  );

  /** The filter is kept in the address, so that it is still there on the way back from an app. */
  function filter(q: string, inSection: string) {
    const given = Object.entries({ q, in: inSection }).filter(([, value]) => value);
    const parameters = given.length > 0 ? `?${new URLSearchParams(given).toString()}` : "";
    router.navigate(`/catalog${parameters}`, { replace: true });
  }
</script>

{#snippet shelf(apps: Schema<"CatalogApp">[], title: string, lead?: string)}
  {#if apps.length > 0}
    <section class="stack">
      <div class:visually-hidden={!lead}>
        <h2>{title}</h2>
        {#if lead}<p class="muted small">{lead}</p>{/if}
      </div>
      <ul class="plain shelf">
        {#each apps as app (app.name)}<li><AppCard {app} /></li>{/each}
      </ul>
    </section>
  {/if}
{/snippet}

<Page title="Catalog" lead="Pick an app. Bloud sets up whatever it needs, and connects it.">
  {#snippet actions()}<Button icon="plus" href="/import">Import an app</Button>{/snippet}
  <Loaded resource={catalog} isEmpty={() => offered.length === 0}>
    <search>
      <label class="query">
        <Icon name="search" />
        <input
          type="search"
          aria-label="Search the catalog"
          placeholder="Search apps"
          bind:value={() => query, (text) => filter(text, section)}
        />
      </label>
      <div class="row" role="group" aria-label="Category">
        {#each [["", "All"] as const, ...sections] as [key, label] (key)}
          <button aria-pressed={key === section} onclick={() => filter(query, key)}>{label}</button>
        {/each}
      </div>
    </search>
    <p class="visually-hidden" role="status">{plural(found.length, "app")}</p>
    {@render shelf(
      found.filter((app) => !app.isSystem),
      "Apps",
    )}
    {@render shelf(
      found.filter((app) => app.isSystem),
      "Services",
      "These work behind the scenes. Each is installed by itself when an app needs it.",
    )}
    {#if found.length === 0}
      <Empty icon="search" title="No app matches">
        Try other words, or another category.
        {#snippet action()}<Button onclick={() => filter("", "")}>Show all apps</Button>{/snippet}
      </Empty>
    {/if}
    {#snippet empty()}
      <Empty icon="catalog" title="The catalog is empty">This server has no apps to offer.</Empty>
    {/snippet}
  </Loaded>
  {#if errors.length > 0}
    <Notice tone="warning" title="Some apps’ files have mistakes">
      {#each errors as { file, line, message }, index (index)}
        <p class="problem"><code>{file}:{line}</code> {message}</p>
      {/each}
    </Notice>
  {/if}
</Page>

<style>
  search {
    display: flex;
    flex-wrap: wrap;
    align-items: center;
    gap: var(--space-3) var(--space-4);
  }
  .query {
    display: grid;
    flex: 1 1 16rem;
    align-items: center;
  }
  .query > :global(*) {
    grid-area: 1 / 1;
  }
  .query > :global(svg) {
    z-index: 1;
    margin-left: var(--space-4);
    color: var(--muted);
  }
  input {
    padding-left: 2.75rem;
    border-radius: 2rem;
  }
  button {
    min-height: 2.25rem;
    padding: 0 var(--space-4);
    border: 1px solid var(--line);
    border-radius: 2rem;
    background: var(--surface);
    font-size: var(--text-sm);
    font-weight: 600;
  }
  button:hover {
    border-color: var(--line-strong);
  }
  button[aria-pressed="true"] {
    border-color: var(--accent);
    background: var(--accent);
    color: var(--on-accent);
  }
  .shelf {
    display: grid;
    grid-template-columns: repeat(auto-fill, minmax(min(100%, 19rem), 1fr));
    gap: var(--space-4);
  }
  section + section {
    margin-top: var(--space-3);
  }
  .problem {
    overflow-wrap: anywhere;
  }
</style>
