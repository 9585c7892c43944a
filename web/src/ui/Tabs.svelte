<!-- @component Links between the parts of one page. -->
<script lang="ts">
  interface Props {
    label: string;
    tabs: readonly { href: string; label: string; isCurrent: boolean }[];
  }

  const { label, tabs }: Props = $props();
</script>

<nav aria-label={label}>
  {#each tabs as tab (tab.href)}
    <a href={tab.href} aria-current={tab.isCurrent ? "page" : undefined}>{tab.label}</a>
  {/each}
</nav>

<style>
  nav {
    display: flex;
    gap: clamp(var(--space-4), 4vw, var(--space-6));
    overflow-x: auto;
    box-shadow: inset 0 -1px var(--line);
  }
  a {
    padding: var(--space-2) 0.125rem;
    border-bottom: 2px solid transparent;
    color: var(--muted);
    font-weight: 600;
    text-decoration: none;
    white-space: nowrap;
    outline-offset: -2px;
  }
  a:hover {
    color: var(--ink);
  }
  a[aria-current] {
    border-color: var(--accent);
    color: var(--accent);
  }
</style>
