<!-- @component All that can be changed about an installed app. -->
<script lang="ts">
  import type { Schema } from "../../api/types.ts";
  import Overrides from "../import/Overrides.svelte";
  import Isolation from "./Isolation.svelte";
  import Options from "./Options.svelte";
  import Place from "./Place.svelte";
  import Rename from "./Rename.svelte";
  import Secrets from "./Secrets.svelte";
  import Uninstall from "./Uninstall.svelte";

  interface Props {
    app: Schema<"AppStatus">;
    entry: Schema<"CatalogApp">;
    isBusy: boolean;
  }

  const { app, entry, isBusy }: Props = $props();
</script>

{#if entry.options.length > 0}<Options {entry} {isBusy} />{/if}
<Rename {app} original={entry.displayName} {isBusy} />
{#if app.embedding}<Isolation name={app.name} embedding={app.embedding} {isBusy} />{/if}
{#if entry.catalog && entry.inCatalog}<Overrides name={app.name} />{/if}
{#if entry.secrets > 0}<Secrets name={app.name} />{/if}
{#if !entry.isEssential}<Place name={app.name} {isBusy} />{/if}
{#if !entry.isEssential}<Uninstall name={app.name} {isBusy} />{/if}
