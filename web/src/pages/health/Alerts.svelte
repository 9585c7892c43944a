<!-- @component For admins: what has gone wrong, or is about to. It is nothing while all is well. -->
<script lang="ts">
  import { Action } from "../../api/action.svelte.ts";
  import { api } from "../../api/client.ts";
  import Button from "../../ui/Button.svelte";
  import Notice from "../../ui/Notice.svelte";
  import Prose from "../../ui/Prose.svelte";
  import { toast } from "../../ui/toast.svelte.ts";
  import { alerts } from "./alerts.svelte.ts";

  const DATA_MISSING = "data-missing-";

  alerts.keepFresh({ everyMs: 60_000 });
  const dismissing = new Action(toast.error);

  function dismiss(id: string) {
    void dismissing.run(async () => {
      await api.POST("/api/alerts/{id}/dismiss", { params: { path: { id } } });
      await alerts.reload();
    });
  }
</script>

{#if alerts.value?.alerts.length}
  <section class="stack" style:gap="var(--space-2)" aria-label="Alerts">
    {#each alerts.value.alerts as { id, verdict, title, message, remedy } (id)}
      <Notice tone={verdict === "failed" ? "danger" : "warning"} {title}>
        <p><Prose text={message} /></p>
        <p><Prose text={remedy} /></p>
        <div class="row" style:margin-top="var(--space-2)">
          {#if /^disk-(full|filling)-/.test(id)}
            <Button size="sm" href="/settings">See what takes the room</Button>
          {:else if id.startsWith(DATA_MISSING)}
            <Button size="sm" href="/manage/{id.slice(DATA_MISSING.length)}">See the app</Button>
          {:else if id.startsWith("disk-missing-") || id === "backups-lost"}
            <Button size="sm" href="/backups">See the backups</Button>
          {:else if id.startsWith("operation-")}
            <Button size="sm" href="/history">See the history</Button>
          {/if}
          <Button size="sm" aria-label="Dismiss: {title}" onclick={() => dismiss(id)}>
            Dismiss
          </Button>
        </div>
      </Notice>
    {/each}
  </section>
{/if}
