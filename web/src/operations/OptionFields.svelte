<!-- @component A field for each of an app's options, for use in a form. -->
<script lang="ts">
  import type { Schema } from "../api/types.ts";
  import Checkbox from "../ui/Checkbox.svelte";
  import Field from "../ui/Field.svelte";
  import Select from "../ui/Select.svelte";
  import { type Edits, valueOf } from "./options.ts";
  import { labelOf } from "./words.ts";

  type Option = Schema<"DeclaredOption">;

  let { options, edits = $bindable() }: { options: Option[]; edits: Edits } = $props();

  const WHOLE_NUMBER = {
    required: true,
    pattern: String.raw`\s*-?\d+\s*`,
    title: "A whole number",
  };

  function edit(option: Option, value: string | boolean | undefined) {
    edits = { ...edits, [option.name]: String(value ?? "") };
  }

  function hintOf(option: Option): string {
    const usual = option.type !== "boolean" && option.default && `Default: ${option.default}`;
    return [option.description.replace(/([^.!?])$/, "$1."), usual].filter(Boolean).join(" ");
  }
</script>

{#each options as option (option.name)}
  {@const label = labelOf(option.name)}
  {@const hint = hintOf(option)}
  {@const value = valueOf(option, edits)}
  {#if option.type === "boolean"}
    <Checkbox {label} {hint} bind:checked={() => value === "true", (on) => edit(option, on)} />
  {:else if option.choices.length > 0}
    <Select
      {label}
      {hint}
      options={[...new Set(option.choices)].map((choice) => ({ value: choice, label: choice }))}
      bind:value={() => value, (choice) => edit(option, choice)}
    />
  {:else}
    <Field
      {label}
      {hint}
      autocomplete="off"
      {...option.type === "integer" ? WHOLE_NUMBER : {}}
      bind:value={() => value, (text) => edit(option, text)}
    />
  {/if}
{/each}
