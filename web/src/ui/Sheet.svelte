<!-- @component A whole page for one step of several, before there is a dashboard around it. -->
<script lang="ts">
  import type { Snippet } from "svelte";
  import Icon from "./Icon.svelte";
  import Logo from "./Logo.svelte";
  import Scene from "./Scene.svelte";

  interface Props {
    steps: readonly string[];
    /** The index of the present one. */
    step: number;
    title: string;
    lead: string;
    /** Each new title gets the focus, so that it is read out. */
    takesFocus: boolean;
    children: Snippet;
  }

  const { steps, step, title, lead, takesFocus, children }: Props = $props();

  let heading = $state<HTMLElement>();
  $effect(() => {
    if (takesFocus && title) heading?.focus();
  });
</script>

<div class="ground">
  <div class="sheet">
    <div class="sky"><Scene /><Logo size={40} /><b>Bloud</b></div>
    <div class="body stack">
      <ol class="plain" aria-label="Steps">
        {#each steps as label, index (label)}
          <li aria-current={index === step ? "step" : undefined}>
            <span>
              {#if index < step}<Icon name="check" size={14} />{:else}{index + 1}{/if}
            </span>
            {label}
          </li>
        {/each}
      </ol>
      <div>
        <h1 tabindex="-1" bind:this={heading}>{title}</h1>
        <p class="muted">{lead}</p>
      </div>
      {@render children()}
    </div>
  </div>
</div>

<style>
  .ground {
    min-height: 100dvh;
    padding: clamp(var(--space-4), 7dvh, 5rem) var(--space-4);
  }
  .sheet {
    max-width: 36rem;
    margin: 0 auto;
    overflow: hidden;
    border: 1px solid var(--line);
    border-radius: 1.75rem;
    background: var(--surface);
    box-shadow: var(--shadow-lg);
  }
  .sky {
    position: relative;
    display: flex;
    align-items: center;
    gap: var(--space-3);
    height: 8.5rem;
    padding: 0 clamp(var(--space-4), 5vw, var(--space-6)) var(--space-5);
    background: var(--sky);
    font: 1.5rem var(--font-display);
    letter-spacing: -0.02em;
  }
  .body {
    gap: var(--space-5);
    padding: var(--space-5) clamp(var(--space-4), 5vw, var(--space-6)) var(--space-6);
  }
  h1 {
    margin-bottom: var(--space-1);
    outline: none;
  }
  ol {
    display: flex;
    gap: clamp(var(--space-3), 4vw, var(--space-5));
    color: var(--muted);
    font-size: var(--text-sm);
    font-weight: 600;
  }
  li {
    display: flex;
    align-items: center;
    gap: var(--space-2);
  }
  li span {
    display: grid;
    place-items: center;
    width: 1.5rem;
    height: 1.5rem;
    border-radius: 50%;
    background: var(--sunken);
    font-size: var(--text-xs);
  }
  [aria-current] {
    color: var(--ink);
  }
  [aria-current] span {
    background: var(--accent);
    color: var(--on-accent);
  }
  @media (width < 36rem) {
    .ground {
      padding: 0;
      background: var(--surface);
    }
    .sheet {
      border: 0;
      border-radius: 0;
      box-shadow: none;
    }
  }
</style>
