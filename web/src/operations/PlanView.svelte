<!-- @component A proposal's plan in plain words, with its questions and what stands in its way. -->
<script lang="ts">
  import type { Schema } from "../api/types.ts";
  import Choices from "../ui/Choices.svelte";
  import Loaded from "../ui/Loaded.svelte";
  import Notice from "../ui/Notice.svelte";
  import { entryOf, titleOf } from "./apps.ts";
  import { describePlan, notesOf } from "./changes.ts";
  import Consent from "./Consent.svelte";
  import Lines from "./Lines.svelte";
  import { keyOf, type Proposal } from "./proposal.svelte.ts";
  import { queue } from "./queue.svelte.ts";
  import { describeRequest, nounOf, reword } from "./words.ts";

  /** `otherwise` is said when the plan has no lines. */
  const { proposal, otherwise }: { proposal: Proposal; otherwise?: string } = $props();
  const ahead = $derived(queue.pending[0]);

  function agree(isAgreed: boolean) {
    proposal.isAgreed = isAgreed;
  }

  function optionsOf({ options, required }: Schema<"Choice">) {
    const providers = options.map((app) => ({
      value: app,
      label: titleOf(app),
      hint: entryOf(app)?.installed ? "Already installed" : "Will be installed too",
    }));
    return required ? providers : [...providers, { value: "", label: "None for now" }];
  }
</script>

<Loaded resource={proposal.preview}>
  {#snippet children(preview: Schema<"Preview">)}
    {@const { blockers, consent, url } = preview.plan}
    {@const notes = notesOf(preview)}
    {@const lines = describePlan(preview, titleOf)}
    {#if blockers.length > 0}
      <Notice tone="danger" title="This cannot be done as things are">
        {#each blockers as { message }, index (index)}<p>{reword(message, titleOf)}</p>{/each}
      </Notice>
    {:else if lines.length > 0}
      <Lines {lines} />
    {:else if otherwise}
      <p>{otherwise}</p>
    {/if}
    {#each proposal.choices as choice (keyOf(choice))}
      <Choices
        legend="What should {titleOf(choice.app)} use for its {nounOf(choice.integration)}?"
        options={optionsOf(choice)}
        bind:value={() => proposal.answerTo(choice), (app) => proposal.answer(choice, app)}
      />
    {/each}
    {#if notes.length > 0 && blockers.length === 0}
      <Notice>
        {#each notes as note (note)}<p>{reword(note, titleOf)}</p>{/each}
      </Notice>
    {/if}
    {#if consent && blockers.length === 0}
      <Consent {consent} bind:isAgreed={() => proposal.isAgreed, agree} />
    {/if}
    {#if url}
      <Notice tone="warning" title="This server’s address changes">
        Afterwards it is at <strong>{url}</strong>, and everyone has to sign in again there.
      </Notice>
    {/if}
    {#if ahead}
      <Notice tone="neutral" title="One thing at a time">
        {describeRequest(ahead.request, "doing", titleOf)} may change this plan. You can go on once that
        is done.
      </Notice>
    {/if}
  {/snippet}
</Loaded>
