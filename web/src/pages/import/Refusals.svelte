<!-- @component The apps of a store that could not be imported, each with its reason. -->
<script lang="ts">
  import type { Schema } from "../../api/types.ts";
  import { plural } from "../../ui/format.ts";
  import Notes from "./Notes.svelte";

  const { added }: { added: Schema<"AddedCatalog"> } = $props();
  const refused = $derived(added.imports.filter(({ status }) => status === "refused"));
</script>

{#if refused.length > 0}
  <details>
    <summary class="small">{plural(refused.length, "app")} of {added.name} cannot run here</summary>
    <Notes notes={refused.map(({ name, notes }) => `${name}: ${notes.join("; ")}`)} />
  </details>
{/if}
