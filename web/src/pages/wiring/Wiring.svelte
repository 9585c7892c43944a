<script lang="ts">
  import Page from "../../ui/Page.svelte";
</script>

<Page title="Wiring"><p class="muted">This page is not built yet.</p></Page>
