<!-- @component Follows an admin's queue and updates, and shows on every page what is under way. -->
<script lang="ts">
  import { listen } from "../api/events.svelte.ts";
  import { catalog, installedApps } from "../api/session.svelte.ts";
  import type { Schema } from "../api/types.ts";
  import Meter from "../ui/Meter.svelte";
  import Spinner from "../ui/Spinner.svelte";
  import { toast } from "../ui/toast.svelte.ts";
  import { titleOf } from "./apps.ts";
  import { updates } from "./available.ts";
  import { queue } from "./queue.svelte.ts";
  import { downloaded, isAboutBackups, isOver } from "./updates.ts";
  import { describeFailure, describeRequest, describeStep } from "./words.ts";

  queue.latest.keepFresh();
  updates.keepFresh({ everyMs: 300_000 });
  listen({
    onOpen: () => void queue.latest.reload(),
    onEvent(event) {
      if (event.type === "operation" && isOver(event.operation)) void conclude(event.operation);
      else queue.hear(event);
    },
  });

  const current = $derived(queue.pending[0]);

  /** A page keeps showing the steps until it has what comes after them. */
  async function conclude(operation: Schema<"Operation">) {
    await Promise.all([catalog.reload(), installedApps.reload()]);
    queue.hear({ type: "operation", operation });
    const { id, request, status } = operation;
    if (status === "succeeded" && request.action !== "prepare") {
      toast.success(`${describeRequest(request, "done", titleOf)}.`);
    } else if (status === "failed" && !queue.onPage.has(id)) {
      toast.error(`${describeFailure(request, titleOf)}. The history says why.`);
    }
  }

  function pageOf({ action, apps }: Schema<"Request">): string {
    if (action === "update") return "/updates";
    if (isAboutBackups(action)) return "/backups";
    return action === "install" && apps?.[0] ? `/catalog/${apps[0]}` : "/history";
  }
</script>

{#if current && !queue.onPage.has(current.id)}
  {@const step = current.steps.findLast(({ status }) => status === "running")}
  {@const fraction = downloaded(current)}
  {@const more = queue.pending.length - 1}
  <aside aria-label="Under way">
    <a href={pageOf(current.request)}>
      <Spinner />
      <span class="text">
        <strong>{describeRequest(current.request, "doing", titleOf)}</strong>
        <span class="muted">
          {step ? describeStep(step, titleOf) : "One moment"}{more > 0
            ? ` · ${more} more waiting`
            : ""}
        </span>
      </span>
    </a>
    {#if fraction !== undefined}<Meter progress label="Copied so far" {fraction} />{/if}
  </aside>
{/if}

<style>
  aside {
    position: fixed;
    bottom: var(--space-4);
    left: 50%;
    z-index: 15;
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: var(--space-2);
    width: min(20rem, 100vw - 2 * var(--space-4));
    padding: var(--space-3) var(--space-4);
    border: 1px solid var(--accent);
    border-radius: var(--radius-lg);
    background: var(--accent-soft);
    box-shadow: var(--shadow-lg);
    translate: -50%;
    animation: appear 0.2s 0.3s backwards;
  }
  a {
    display: flex;
    align-items: center;
    gap: var(--space-3);
    text-decoration: none;
  }
  .text {
    min-width: 0;
    color: var(--ink);
    font-size: var(--text-sm);
    line-height: 1.3;
  }
  .text > * {
    display: block;
    overflow: hidden;
    text-overflow: ellipsis;
    white-space: nowrap;
  }
  @media (width < 48rem) {
    aside {
      bottom: calc(4.5rem + env(safe-area-inset-bottom));
    }
  }
</style>
