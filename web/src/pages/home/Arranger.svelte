<!-- @component The apps, to be moved by dragging, by arrow keys or by buttons, and to be hidden. -->
<script lang="ts">
  import { tick } from "svelte";
  import { flip } from "svelte/animate";
  import { prefersReducedMotion } from "svelte/motion";
  import type { Schema } from "../../api/types.ts";
  import AppIcon from "../../ui/AppIcon.svelte";
  import Button from "../../ui/Button.svelte";
  import { arranged, moved, toggled } from "./layout.ts";
  import "./tiles.css";

  type App = Schema<"AppStatus">;

  interface Props {
    apps: App[];
    hidden: string[];
    onchange: (layout: Schema<"Layout">) => void;
  }

  const { apps, hidden, onchange }: Props = $props();

  let list: HTMLUListElement;
  let news = $state("");
  let drag = $state.raw<{ app: App; index: number; x: number; y: number }>();

  const order = $derived(apps.map((app) => app.name));
  const shown = $derived(
    drag ? arranged(apps, { order: moved(order, drag.app.name, drag.index), hidden }) : apps,
  );

  async function place(app: App, index: number) {
    if (index < 0 || index >= apps.length || order[index] === app.name) return;
    const focused = document.activeElement;
    onchange({ order: moved(order, app.name, index), hidden });
    news = `${app.displayName} is now number ${index + 1} of ${apps.length}.`;
    // An element loses the focus when it is moved.
    await tick();
    if (focused instanceof HTMLElement) focused.focus();
  }

  function step(event: KeyboardEvent, app: App, index: number) {
    const columns = getComputedStyle(list).gridTemplateColumns.split(" ").length;
    const steps: Partial<Record<string, number>> = {
      ArrowLeft: -1,
      ArrowRight: 1,
      ArrowUp: -columns,
      ArrowDown: columns,
    };
    const by = steps[event.key];
    if (by === undefined) return;
    event.preventDefault();
    void place(app, index + by);
  }

  function pickUp(event: PointerEvent, app: App, index: number) {
    if (event.isPrimary && event.button === 0)
      drag = { app, index, x: event.clientX, y: event.clientY };
  }

  function carry({ clientX: x, clientY: y, isPrimary }: PointerEvent) {
    if (!drag || !isPrimary) return;
    const { left, top } = list.getBoundingClientRect();
    // Offsets give a tile's place in the grid, even while it is sliding there.
    const distances = [...list.querySelectorAll("li")].map((tile) =>
      Math.hypot(
        left + tile.offsetLeft + tile.offsetWidth / 2 - x,
        top + tile.offsetTop + tile.offsetHeight / 2 - y,
      ),
    );
    drag = { ...drag, index: distances.indexOf(Math.min(...distances)), x, y };
  }

  function drop() {
    if (drag) void place(drag.app, drag.index);
    drag = undefined;
  }
</script>

<svelte:window
  onpointermove={carry}
  onpointerup={drop}
  onpointercancel={() => (drag = undefined)}
/>

<p id="how-to-arrange" class="muted small">
  Drag an app by its icon, or use the arrow keys. This changes only your own home.
</p>
<ul class="tiles plain" bind:this={list}>
  {#each shown as app, index (app.name)}
    {@const isHidden = hidden.includes(app.name)}
    <li
      class="tile"
      class:vacant={drag?.app.name === app.name}
      class:put-away={isHidden}
      animate:flip={{ duration: prefersReducedMotion.current ? 0 : 160 }}
    >
      <div class="tile-face">
        <button
          class="handle"
          aria-label="Move {app.displayName}"
          aria-describedby="how-to-arrange"
          onpointerdown={(event) => pickUp(event, app, index)}
          onkeydown={(event) => step(event, app, index)}
        >
          <AppIcon {app} size={72} />
        </button>
        <span class="tile-name">{app.displayName}</span>
        <div class="tools">
          <Button
            variant="quiet"
            size="sm"
            icon="chevron-left"
            label="Put {app.displayName} earlier"
            onclick={() => place(app, index - 1)}
          />
          <Button
            variant="quiet"
            size="sm"
            icon={isHidden ? "eye-off" : "eye"}
            label="{isHidden ? 'Show' : 'Hide'} {app.displayName}"
            onclick={() => onchange({ order, hidden: toggled(hidden, app.name) })}
          />
          <Button
            variant="quiet"
            size="sm"
            icon="chevron-right"
            label="Put {app.displayName} later"
            onclick={() => place(app, index + 1)}
          />
        </div>
      </div>
    </li>
  {/each}
</ul>
<p class="visually-hidden" role="status">{news}</p>
{#if drag}
  <div class="carried" style:left="{drag.x}px" style:top="{drag.y}px">
    <AppIcon app={drag.app} size={80} />
  </div>
{/if}

<style>
  ul {
    position: relative;
    user-select: none;
  }
  .tile-face {
    padding-bottom: var(--space-1);
  }
  .handle {
    border-radius: 24%;
    cursor: grab;
    touch-action: none;
    -webkit-touch-callout: none;
  }
  .tools {
    display: flex;
  }
  .put-away {
    border-style: dashed;
    background: none;
    box-shadow: none;
    color: var(--muted);
  }
  .put-away .handle {
    filter: grayscale(1);
    opacity: 0.45;
  }
  .vacant {
    border-color: var(--accent);
    background: var(--accent-soft);
  }
  .vacant .handle {
    opacity: 0.15;
  }
  .carried {
    position: fixed;
    z-index: 5;
    translate: -50% -50%;
    rotate: -4deg;
    filter: drop-shadow(0 8px 12px #0005);
    pointer-events: none;
  }
</style>
