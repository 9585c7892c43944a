<!-- @component A labelled input of text, or of a number. Other attributes go to the input. -->
<script lang="ts" generics="Value extends string | number">
  import type { HTMLInputAttributes } from "svelte/elements";

  interface Props extends HTMLInputAttributes {
    label: string;
    hint?: string;
    error?: string;
    value?: Value;
  }

  let { label, hint, error, value = $bindable(), ...rest }: Props = $props();
  const id = $props.id();
  const note = $derived(error ?? hint);
</script>

<div class="field">
  <label for={id}>{label}</label>
  <input
    {...rest}
    {id}
    bind:value
    aria-describedby={note && `${id}-note`}
    aria-invalid={error ? true : undefined}
  />
  {#if note}<p id="{id}-note" class:error>{note}</p>{/if}
</div>

<style>
  .field {
    display: grid;
    align-content: start;
    gap: 0.375rem;
  }
  label {
    font-size: var(--text-sm);
    font-weight: 600;
  }
  p {
    color: var(--muted);
    font-size: var(--text-sm);
  }
  .error {
    color: var(--danger);
  }
  [aria-invalid] {
    border-color: var(--danger);
  }
</style>
