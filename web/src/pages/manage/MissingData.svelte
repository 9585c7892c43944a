<!-- @component What an app waits for, and the two ways to go on if that is lost for good. -->
<script lang="ts">
  import { sentence } from "../../api/errors.ts";
  import type { Schema } from "../../api/types.ts";
  import PlanDialog from "../../operations/PlanDialog.svelte";
  import type { Proposal } from "../../operations/proposal.svelte.ts";
  import Button from "../../ui/Button.svelte";
  import Notice from "../../ui/Notice.svelte";
  import RestoreDialog from "../backups/RestoreDialog.svelte";

  const { app, isBusy }: { app: Schema<"AppStatus">; isBusy: boolean } = $props();
  const apps = $derived([app.name]);
  let asked = $state<"restore" | "accept-data">();
  const onclose = () => (asked = undefined);
</script>

<Notice tone="danger" title="It is waiting for its data">
  <p>{sentence(app.problem ?? "")}</p>
  <p>Mount the disk or put back what is missing, and it starts by itself.</p>
  <div class="row" style:margin-top="var(--space-2)">
    <Button size="sm" disabled={isBusy} onclick={() => (asked = "restore")}>
      Restore the newest backup
    </Button>
    <Button size="sm" variant="danger" disabled={isBusy} onclick={() => (asked = "accept-data")}>
      Go on without it
    </Button>
  </div>
</Notice>

{#if asked === "restore"}
  <RestoreDialog
    request={{ action: asked, apps }}
    dispensable={[]}
    onsubmit={(proposal: Proposal) => proposal.submit()}
    {onclose}
  />
{:else if asked}
  <PlanDialog request={{ action: asked, apps }} submit="Go on without it" danger {onclose} />
{/if}
