<!-- @component Says why an app cannot be shown, and what to do about it. -->
<script lang="ts">
  import { Action } from "../api/action.svelte.ts";
  import { api } from "../api/client.ts";
  import { isAdmin } from "../api/session.svelte.ts";
  import Button from "../ui/Button.svelte";
  import Empty from "../ui/Empty.svelte";
  import { toast } from "../ui/toast.svelte.ts";
  import type { App, Obstacle } from "./entrance.ts";
  import { pagePath } from "./paths.ts";

  const { app, obstacle, path }: { app: App; obstacle: Obstacle; path: string } = $props();
  const { hostUrl } = $derived(app.embedding);
  const elsewhere = $derived(hostUrl + pagePath(app.name, path));

  const starting = new Action(toast.error);
  function start() {
    const params = { path: { name: app.name } };
    void starting.run(() => api.POST("/api/apps/{name}/start", { params }));
  }
</script>

{#snippet manage()}
  {#if isAdmin()}<Button href="/manage/{app.name}">Manage</Button>{/if}
{/snippet}

<div role="status">
  {#if obstacle === "starting"}
    <Empty icon="clock" title="{app.displayName} is starting">
      It will open here as soon as it is ready.
    </Empty>
  {:else if obstacle === "stopped"}
    <Empty icon="stop" title="{app.displayName} is stopped">
      {isAdmin() ? "It will open here once it has started." : "An admin can start it."}
      {#snippet action()}
        {#if isAdmin()}
          <Button variant="primary" icon="play" busy={starting.isBusy} onclick={start}>
            Start
          </Button>
        {/if}
        {@render manage()}
      {/snippet}
    </Empty>
  {:else if obstacle === "failed"}
    <Empty icon="alert" tone="danger" title="{app.displayName} has failed" action={manage}>
      Bloud keeps trying to start it. {isAdmin()
        ? "Its log may say why."
        : "Tell an admin if this lasts."}
    </Empty>
  {:else if obstacle === "no-https"}
    <Empty icon="lock" tone="warning" title="{app.displayName} needs HTTPS">
      Browsers run it only over a secure connection, and HTTPS is not turned on for this server.
      {#snippet action()}<Button variant="primary" href="/trust">How to get HTTPS</Button>{/snippet}
    </Empty>
  {:else if obstacle === "needs-https"}
    <Empty icon="lock" tone="warning" title="{app.displayName} needs HTTPS">
      Browsers run it only over a secure connection. This server has one at {hostUrl}.
      {#snippet action()}
        <Button variant="primary" href={elsewhere}>Open over HTTPS</Button>
        <Button href="/trust">If the browser warns you</Button>
      {/snippet}
    </Empty>
  {:else if obstacle === "needs-name"}
    <Empty icon="globe" tone="warning" title="{app.displayName} is at another address">
      It works only when Bloud is opened at {hostUrl}. You may have to sign in again there.
      {#snippet action()}<Button variant="primary" href={elsewhere}>Open it there</Button>{/snippet}
    </Empty>
  {:else}
    <Empty
      icon="alert"
      tone="warning"
      title="This browser cannot show {app.displayName}"
      action={manage}
    >
      It needs a service worker, which some browsers refuse in a private window or when site data is
      blocked. An app that an admin has isolated needs none.
    </Empty>
  {/if}
</div>
