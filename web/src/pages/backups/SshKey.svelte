<!-- @component The public key that an SFTP server has to accept. -->
<script lang="ts">
  import { api, data } from "../../api/client.ts";
  import { resource } from "../../api/resource.svelte.ts";
  import type { Schema } from "../../api/types.ts";
  import Copyable from "../../ui/Copyable.svelte";
  import Loaded from "../../ui/Loaded.svelte";

  const publicKey = resource(() => data(api.GET("/api/backups/ssh-key")));
</script>

<div class="stack" style:gap="var(--space-2)">
  <p class="small">
    Bloud signs in with this key. First add it to that user’s <code>~/.ssh/authorized_keys</code>.
  </p>
  <Loaded resource={publicKey}>
    {#snippet children({ key }: Schema<"KeyText">)}
      <Copyable text={key} label="the public key" />
    {/snippet}
  </Loaded>
</div>
