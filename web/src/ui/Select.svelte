<script lang="ts" generics="Value">
  interface Props {
    label: string;
    options: readonly { value: Value; label: string }[];
    value: Value;
    hint?: string;
    disabled?: boolean;
  }

  let { label, options, value = $bindable(), hint, disabled }: Props = $props();
  const id = $props.id();
</script>

<div class="field">
  <label for={id}>{label}</label>
  <select {id} {disabled} bind:value aria-describedby={hint && `${id}-hint`}>
    {#each options as option (option.value)}
      <option value={option.value}>{option.label}</option>
    {/each}
  </select>
  {#if hint}<p id="{id}-hint" class="muted small">{hint}</p>{/if}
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
</style>
