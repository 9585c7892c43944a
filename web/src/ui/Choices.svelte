<!-- @component Radio buttons as cards, each with room to explain itself. -->
<script lang="ts" generics="Value">
  interface Props {
    legend: string;
    options: readonly { value: Value; label: string; hint?: string; disabled?: boolean }[];
    value: Value;
  }

  let { legend, options, value = $bindable() }: Props = $props();
  const id = $props.id();
</script>

<fieldset>
  <legend>{legend}</legend>
  <div class="options">
    {#each options as option, index (option.value)}
      <label>
        <input
          type="radio"
          name={id}
          value={option.value}
          disabled={option.disabled}
          aria-labelledby="{id}-{index}"
          aria-describedby={option.hint && `${id}-${index}-hint`}
          bind:group={value}
        />
        <strong id="{id}-{index}">{option.label}</strong>
        {#if option.hint}<span id="{id}-{index}-hint" class="muted small">{option.hint}</span>{/if}
      </label>
    {/each}
  </div>
</fieldset>

<style>
  .options {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(min(100%, var(--choice-width, 14rem)), 1fr));
    gap: var(--space-2);
  }
  label {
    display: grid;
    grid-template-columns: auto minmax(0, 1fr);
    align-content: start;
    gap: 0.1rem var(--space-3);
    padding: var(--space-3) var(--space-4);
    border: 1px solid var(--line);
    border-radius: var(--radius);
    background: var(--surface);
    cursor: pointer;
  }
  label:has(:checked) {
    border-color: var(--accent);
    background: var(--accent-soft);
  }
  label:has(:disabled) {
    background: var(--paper);
    color: var(--muted);
    cursor: not-allowed;
  }
  input {
    margin-top: 0.2rem;
  }
  span {
    grid-column: 2;
  }
</style>
