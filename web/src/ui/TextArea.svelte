<!-- @component Labelled lines of code, such as a certificate. -->
<script lang="ts">
  import type { HTMLTextareaAttributes } from "svelte/elements";

  interface Props extends HTMLTextareaAttributes {
    label: string;
    hint: string;
    value: string;
  }

  let { label, hint, value = $bindable(), ...rest }: Props = $props();
  const id = $props.id();
</script>

<div class="stack" style:gap="0.375rem">
  <label for={id} class="small">{label}</label>
  <textarea
    rows="3"
    autocomplete="off"
    autocapitalize="none"
    spellcheck="false"
    {...rest}
    {id}
    aria-describedby="{id}-hint"
    bind:value></textarea>
  <p id="{id}-hint" class="muted small">{hint}</p>
</div>

<style>
  label {
    font-weight: 600;
  }
  textarea {
    font-family: var(--font-mono);
    resize: vertical;
  }
</style>
