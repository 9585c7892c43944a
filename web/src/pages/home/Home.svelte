<script lang="ts">
  import Page from "../../ui/Page.svelte";
</script>

<Page title="Home"><p class="muted">This page is not built yet.</p></Page>
