<!-- @component The plan of a restore: of one app, or of the whole server but for the apps left out. -->
<script lang="ts">
  import type { Schema } from "../../api/types.ts";
  import { titleOf } from "../../operations/apps.ts";
  import PlanDialog from "../../operations/PlanDialog.svelte";
  import type { Proposal } from "../../operations/proposal.svelte.ts";
  import Checkbox from "../../ui/Checkbox.svelte";
  import Field from "../../ui/Field.svelte";
  import { listed } from "../../ui/format.ts";
  import Notice from "../../ui/Notice.svelte";

  interface Props {
    request: Schema<"Request">;
    /** The apps that a whole server can come back without. */
    dispensable: string[];
    onsubmit: (proposal: Proposal) => Promise<void>;
    onclose: () => void;
  }

  const { request, dispensable, onsubmit, onclose }: Props = $props();
  const isWhole = $derived(!request.apps?.length);
  let without = $state.raw<string[]>([]);
  let typed = $state("");
  /** What was typed when the field was left. Each plan reads the backups, so not one for each key. */
  let folder = $state<string>();

  function toggle(app: string) {
    without = without.includes(app) ? without.filter((other) => other !== app) : [...without, app];
  }
</script>

<PlanDialog request={{ ...request, without, folder }} submit="Restore" {onsubmit} {onclose}>
  {#snippet questions(plan: Schema<"Plan"> | undefined)}
    {@const displaced = plan?.needsFolder ?? []}
    {#if displaced.length > 0 || folder}
      <Field
        label="Where should {listed(displaced.map(titleOf)) || 'it'} go?"
        hint="Its disk is away. Give the full path of another folder on this server, and press Tab."
        autocomplete="off"
        spellcheck="false"
        bind:value={typed}
        onchange={() => (folder = typed.trim() || undefined)}
      />
    {/if}
    {#if isWhole && dispensable.length > 0}
      <details>
        <summary class="small">Leave apps out</summary>
        <div class="stack">
          <p class="muted small">
            If one app cannot be brought back, all of it is undone. One that is left out can be
            restored by itself later.
          </p>
          {#each dispensable as app (app)}
            <Checkbox label="Leave out {titleOf(app)}" onchange={() => toggle(app)} />
          {/each}
        </div>
      </details>
    {/if}
  {/snippet}
  {#if isWhole}
    <Notice tone="warning" title="Everyone is signed out">
      The accounts in the backup replace those here, the one you are using too. Afterwards, sign in
      with a name and password from the old server.
    </Notice>
  {:else}
    <p class="muted small">
      The present data is set aside. It comes back by itself if the restore fails, and the history
      offers it afterwards.
    </p>
  {/if}
</PlanDialog>

<style>
  summary {
    color: var(--muted);
    font-weight: 600;
    line-height: 1.5rem;
  }
  .stack {
    --gap: var(--space-2);
    margin-top: var(--space-2);
  }
</style>
