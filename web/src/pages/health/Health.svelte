<script lang="ts">
  import Page from "../../ui/Page.svelte";
  import Alerts from "./Alerts.svelte";
  import Channels from "./Channels.svelte";
  import Checks from "./Checks.svelte";
</script>

<Page title="Health" narrow>
  <Alerts />
  <Checks />
  <Channels />
</Page>
