<!-- @component An app in the picture, or the empty place of one that could be added. -->
<script lang="ts">
  import Picture from "../../operations/Picture.svelte";
  import { labelOf } from "../../operations/words.ts";
  import Icon from "../../ui/Icon.svelte";
  import { STATES } from "../../ui/tone.ts";
  import type { Box } from "./layout.ts";

  interface Props {
    box: Box;
    isCompact: boolean;
    isSelected: boolean;
    isFaint: boolean;
    onselect: (name: string) => void;
    onpoint: (name?: string) => void;
  }

  const { box, isCompact, isSelected, isFaint, onselect, onpoint }: Props = $props();
  const { node, vacancy } = $derived(box);
</script>

<div
  class={["place", isCompact ? "compact" : "roomy", { faint: isFaint }]}
  style:left="{box.x - box.width / 2}px"
  style:top="{box.y - box.height / 2}px"
  style:width="{box.width}px"
  style:height="{box.height}px"
>
  {#if node}
    <button
      class="tile {node.state}"
      data-tone={STATES[node.state].tone}
      aria-pressed={isSelected}
      title={node.displayName}
      onclick={() => onselect(node.name)}
      onpointerenter={(event) => onpoint(event.pointerType === "mouse" ? node.name : undefined)}
      onpointerleave={() => onpoint()}
    >
      <span class="picture"><Picture name={node.name} size={isCompact ? box.width : 44} /></span>
      <span class="text">
        <strong>{node.displayName}</strong>
        <span class="state" class:visually-hidden={isCompact && node.state === "running"}>
          {STATES[node.state].label}
        </span>
      </span>
    </button>
  {:else if vacancy}
    {@const [only, another] = vacancy.candidates}
    <a
      class="tile vacant"
      data-tone="neutral"
      href={only && !another ? `/catalog/${only}` : "/catalog"}
    >
      <span class="picture"><Icon name="plus" /></span>
      <span class="text">
        <strong>{labelOf(vacancy.integration ?? "")}</strong>
        <span class="state">Optional</span>
      </span>
    </a>
  {/if}
</div>

<style>
  .place {
    position: absolute;
  }
  .tile {
    display: flex;
    align-items: center;
    width: 100%;
    height: 100%;
    color: inherit;
    text-decoration: none;
    transition: box-shadow 0.15s;
  }
  .tile[aria-pressed="true"] {
    box-shadow:
      0 0 0 2px var(--accent),
      0 0 0 7px var(--accent-soft);
  }
  .picture {
    display: grid;
    flex: none;
    place-items: center;
    transition:
      opacity 0.15s,
      filter 0.15s;
  }
  .stopped .picture,
  .faint .picture {
    filter: grayscale(1);
    opacity: 0.55;
  }
  .text {
    display: grid;
    min-width: 0;
    line-height: 1.25;
  }
  strong {
    display: -webkit-box;
    overflow: hidden;
    overflow-wrap: break-word;
    -webkit-box-orient: vertical;
    -webkit-line-clamp: 2;
    line-clamp: 2;
  }
  .state {
    color: var(--tone);
    font-size: var(--text-xs);
  }

  .roomy .tile {
    gap: var(--space-3);
    padding: 0 var(--space-3);
    border: 1px solid var(--line);
    border-radius: var(--radius-lg);
    background: light-dark(var(--surface), color-mix(in srgb, var(--ink) 6%, var(--surface)));
    text-align: left;
  }
  .roomy button:not([aria-pressed="true"]) {
    box-shadow: var(--shadow);
  }
  .roomy .failed {
    border-color: var(--danger);
  }
  .roomy strong {
    font-size: 0.9375rem;
  }

  .compact .tile {
    justify-content: center;
    border-radius: 24%;
    background: var(--surface);
  }
  .compact .text {
    position: absolute;
    top: calc(100% + 0.3rem);
    width: max-content;
    max-width: 6.25rem;
    padding: 0 var(--space-1);
    border-radius: var(--radius-sm);
    background: var(--surface);
    font-size: var(--text-xs);
    text-align: center;
  }

  .place .vacant {
    border: 1.5px dashed var(--line-strong);
    color: var(--muted);
  }
  .roomy .vacant .picture {
    width: 1.5rem;
  }
</style>
