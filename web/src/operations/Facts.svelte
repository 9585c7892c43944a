<!-- @component Short facts about an app. One without a value is left out. -->
<script lang="ts">
  const { facts }: { facts: Record<string, string | null | undefined> } = $props();
</script>

<dl>
  {#each Object.entries(facts).filter(([, value]) => value) as [term, value] (term)}
    <div>
      <dt class="muted small">{term}</dt>
      <dd>{value}</dd>
    </div>
  {/each}
</dl>

<style>
  dl {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(min(100%, 11rem), 1fr));
    gap: var(--space-3) var(--space-5);
  }
  dd {
    overflow-wrap: anywhere;
  }
</style>
