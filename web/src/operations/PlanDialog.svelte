<!-- @component Shows what a request would do, and queues it if the person agrees. -->
<script lang="ts">
  import type { Snippet } from "svelte";
  import type { Schema } from "../api/types.ts";
  import FormDialog from "../ui/FormDialog.svelte";
  import { titleOf } from "./apps.ts";
  import PlanView from "./PlanView.svelte";
  import { Proposal } from "./proposal.svelte.ts";
  import { describeRequest } from "./words.ts";

  interface Props {
    request: Schema<"Request">;
    /** The button's text. */
    submit: string;
    danger?: boolean;
    otherwise?: string;
    /** Stands in for queueing it, to do something before or after. */
    onsubmit?: (proposal: Proposal) => Promise<void>;
    onclose: () => void;
    /** Shown whatever the plan is, since an answer may be what makes one possible. */
    questions?: Snippet<[Schema<"Plan"> | undefined]>;
    /** Shown below a plan that nothing blocks. */
    children?: Snippet;
  }

  const { request, otherwise, onsubmit, questions, children, ...dialog }: Props = $props();
  const proposal = new Proposal(() => request);
</script>

<FormDialog
  {...dialog}
  title="{describeRequest(request, 'asked', titleOf)}?"
  disabled={!proposal.isReady}
  onsubmit={() => onsubmit?.(proposal) ?? proposal.submit()}
>
  <PlanView {proposal} {otherwise} />
  {@render questions?.(proposal.preview.value?.plan)}
  {#if proposal.preview.value?.plan.blockers.length === 0}{@render children?.()}{/if}
</FormDialog>
