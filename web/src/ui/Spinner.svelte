<script lang="ts">
  /** Without a label it is decoration. */
  const { label }: { label?: string } = $props();
</script>

<span class="spinner" role={label && "status"}>
  {#if label}<span class="visually-hidden">{label}</span>{/if}
</span>

<style>
  .spinner {
    display: inline-block;
    flex: none;
    width: 1.1em;
    height: 1.1em;
    border: 2px solid;
    border-right-color: transparent;
    border-radius: 50%;
    vertical-align: middle;
    animation: spin 0.9s linear infinite;
  }
  @keyframes spin {
    to {
      rotate: 1turn;
    }
  }
</style>
