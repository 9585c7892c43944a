<script lang="ts">
  import { api, data } from "../../api/client.ts";
  import { resource } from "../../api/resource.svelte.ts";
  import Facts from "../../operations/Facts.svelte";
  import Card from "../../ui/Card.svelte";
  import { duration } from "../../ui/format.ts";
  import Loaded from "../../ui/Loaded.svelte";
  import Page from "../../ui/Page.svelte";
  import Address from "./Address.svelte";
  import Catalogs from "./Catalogs.svelte";
  import Storage from "./Storage.svelte";
  import System from "./System.svelte";

  const about = resource(async () => {
    const [versions, status] = await Promise.all([
      data(api.GET("/api/system/versions")),
      data(api.GET("/api/system/status")),
    ]);
    return {
      Bloud: versions.bloud,
      Podman: versions.podman ?? "Not found",
      systemd: versions.systemd ?? "Not found",
      "Switched on for": duration(status.uptimeSeconds),
    };
  });
</script>

<Page title="Settings" narrow>
  <Address />
  <Catalogs />
  <Storage />
  <System />
  <Card title="About">
    <Loaded resource={about}>{#snippet children(facts)}<Facts {facts} />{/snippet}</Loaded>
  </Card>
</Page>
