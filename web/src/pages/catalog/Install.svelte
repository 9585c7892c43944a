<!-- @component One app of the catalog: before it is installed, while it is, and after. -->
<script lang="ts">
  import { catalog } from "../../api/session.svelte.ts";
  import type { Schema } from "../../api/types.ts";
  import { entryOf, statusOf, titleOf } from "../../operations/apps.ts";
  import Facts from "../../operations/Facts.svelte";
  import KeptData from "../../operations/KeptData.svelte";
  import type { Edits } from "../../operations/options.ts";
  import Picture from "../../operations/Picture.svelte";
  import Progress from "../../operations/Progress.svelte";
  import { queue } from "../../operations/queue.svelte.ts";
  import { isOver } from "../../operations/updates.ts";
  import { nounOf, SIGN_IN } from "../../operations/words.ts";
  import type { PageProps } from "../../shell/routes.ts";
  import Button from "../../ui/Button.svelte";
  import Card from "../../ui/Card.svelte";
  import Empty from "../../ui/Empty.svelte";
  import Loaded from "../../ui/Loaded.svelte";
  import Page from "../../ui/Page.svelte";
  import Imported from "../import/Imported.svelte";
  import InstallForm from "./InstallForm.svelte";
  import { sectionOf, SECTIONS } from "./search.ts";

  const { name }: PageProps = $props();
  const app = $derived(entryOf(name));
  const operation = $derived(queue.about(name));
  // Kept here, so that they are still filled in after an install that failed.
  let edits = $state.raw<Edits>({});
  // An override makes for another plan, and another question of consent.
  let revision = $state(0);

  function needsOf({ needs }: Schema<"CatalogApp">, required: boolean): string {
    const describe = ({ candidates, integration }: Schema<"Need">) =>
      candidates.map(titleOf).join(" or ") || nounOf(integration);
    return needs
      .filter((need) => need.required === required)
      .map(describe)
      .join(", ");
  }
</script>

<Page title={titleOf(name)} lead={app?.description} back={{ href: "/catalog", label: "Catalog" }}>
  {#snippet picture()}
    {#if app}<Picture {name} size={80} />{/if}
  {/snippet}
  <Loaded resource={catalog}>
    {#if app}
      <div class="columns">
        <div class="stack">
          {#if operation}<Progress {operation} />{/if}
          {#if operation && !isOver(operation)}
            <!-- Its progress is all there is to show. -->
          {:else if app.installed}
            <Card>
              <Empty icon="check" tone="success" title="{titleOf(name)} is installed">
                {statusOf(name)?.url
                  ? "You will find it on the home screen."
                  : "It works behind the scenes."}
                {#snippet action()}
                  {#if statusOf(name)?.url}<Button variant="primary" href="/apps/{name}/">
                      Open
                    </Button>{/if}
                  <Button icon="settings" href="/manage/{name}">Manage</Button>
                {/snippet}
              </Empty>
            </Card>
          {:else}
            {#key revision}<InstallForm {app} bind:edits />{/key}
            {#if app.dataKept}<KeptData app={name} />{/if}
          {/if}
          {#if app.catalog && app.inCatalog}<Imported
              {name}
              catalog={app.catalog}
              onchanged={() => revision++}
            />{/if}
        </div>
        <Card title="About">
          <Facts
            facts={{
              Version: app.version,
              From: app.catalog ? `The added catalog ${app.catalog}` : undefined,
              Category: SECTIONS[sectionOf(app)],
              Needs: needsOf(app, true) || "Nothing else",
              "Works with": needsOf(app, false),
              "Sign-in": app.isSystem ? undefined : SIGN_IN[app.signIn],
            }}
          />
        </Card>
      </div>
    {:else}
      <Empty icon="search" title="The catalog has no such app">
        {#snippet action()}<Button href="/catalog">Browse the catalog</Button>{/snippet}
      </Empty>
    {/if}
  </Loaded>
</Page>

<style>
  .columns {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    align-items: start;
    gap: var(--space-4);
  }
  @media (width >= 64rem) {
    .columns {
      grid-template-columns: minmax(0, 1fr) 19rem;
    }
  }
</style>
