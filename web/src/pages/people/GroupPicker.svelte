<script lang="ts">
  import Button from "../../ui/Button.svelte";

  interface Props {
    legend?: string;
    known: string[];
    chosen: string[];
  }

  let { legend = "Groups", known, chosen = $bindable() }: Props = $props();
  let typed = $state("");
  let added = $state.raw<string[]>([]);
  const offered = $derived([...new Set([...known, ...added])]);

  function add() {
    const names = typed
      .split(",")
      .map((name) => name.trim().toLowerCase())
      .filter(Boolean);
    added = [...added, ...names];
    chosen = [...new Set([...chosen, ...names])];
    typed = "";
  }

  /** A name that was typed but not added still counts when the form is sent. */
  function addOnSubmit(input: HTMLInputElement) {
    const { form } = input;
    form?.addEventListener("submit", add, { capture: true });
    return () => form?.removeEventListener("submit", add, { capture: true });
  }

  function addOnEnter(event: KeyboardEvent) {
    if (event.key !== "Enter" || !typed) return;
    event.preventDefault();
    add();
  }
</script>

<fieldset>
  <legend>{legend}</legend>
  {#if offered.length > 0}
    <div class="row">
      {#each offered as group (group)}
        <label><input type="checkbox" value={group} bind:group={chosen} />{group}</label>
      {/each}
    </div>
  {/if}
  <div class="new">
    <input
      aria-label="New group"
      placeholder="New group, such as kids"
      autocomplete="off"
      autocapitalize="none"
      bind:value={typed}
      onkeydown={addOnEnter}
      {@attach addOnSubmit}
    />
    <Button icon="plus" label="Add this group" onclick={add} />
  </div>
</fieldset>

<style>
  .row {
    margin-bottom: var(--space-2);
  }
  label {
    display: inline-flex;
    align-items: center;
    gap: var(--space-2);
    padding: 0.4rem var(--space-3);
    border: 1px solid var(--line);
    border-radius: var(--radius);
    font-size: var(--text-sm);
    overflow-wrap: anywhere;
    cursor: pointer;
  }
  label:has(:checked) {
    border-color: var(--accent);
    background: var(--accent-soft);
  }
  .new {
    display: flex;
    gap: var(--space-2);
  }
</style>
