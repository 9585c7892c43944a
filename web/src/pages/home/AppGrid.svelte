<script lang="ts">
  import { isAdmin } from "../../api/session.svelte.ts";
  import type { Schema } from "../../api/types.ts";
  import AppIcon from "../../ui/AppIcon.svelte";
  import Button from "../../ui/Button.svelte";
  import { plural } from "../../ui/format.ts";
  import Icon from "../../ui/Icon.svelte";
  import { STATES } from "../../ui/tone.ts";
  import "./tiles.css";

  const { apps, hidden }: { apps: Schema<"AppStatus">[]; hidden: string[] } = $props();
  const shown = $derived(apps.filter((app) => !hidden.includes(app.name)));
</script>

<ul class="tiles plain">
  {#each shown as app (app.name)}
    {@const { label, tone } = STATES[app.state]}
    <li class="tile">
      <a
        class="tile-face"
        href="/{app.url ? 'apps' : 'manage'}/{app.name}"
        aria-label={app.displayName}
        aria-describedby="state-of-{app.name}"
        title={app.displayName}
      >
        <span class:resting={app.state !== "running"}><AppIcon {app} size={72} /></span>
        <span class="tile-name">{app.displayName}</span>
        <span id="state-of-{app.name}" class="state" data-tone={tone}>{label}</span>
      </a>
      {#if isAdmin()}
        <div class="manage">
          <Button
            href="/manage/{app.name}"
            variant="quiet"
            size="sm"
            icon="more"
            label="Manage {app.displayName}"
          />
        </div>
      {/if}
    </li>
  {/each}
  {#if isAdmin()}
    <li class="tile add">
      <a class="tile-face" href="/catalog">
        <span class="plus"><Icon name="plus" size={26} /></span>
        <span class="tile-name">Add an app</span>
      </a>
    </li>
  {/if}
</ul>
{#if shown.length < apps.length}
  <p class="muted small">
    {plural(apps.length - shown.length, "app is", "apps are")} hidden. Choose Arrange to bring one back.
  </p>
{/if}

<style>
  .tile {
    transition:
      translate 0.15s,
      box-shadow 0.15s;
  }
  @media (hover: hover) {
    .tile:hover {
      translate: 0 -2px;
      box-shadow: var(--shadow-lg);
    }
  }
  .resting {
    filter: grayscale(0.8);
    opacity: 0.65;
  }
  .state {
    color: var(--muted);
    font-size: var(--text-xs);
  }
  .state::before {
    content: "";
    display: inline-block;
    width: 0.45rem;
    height: 0.45rem;
    margin-right: 0.35rem;
    border-radius: 50%;
    background: var(--tone);
  }
  .state[data-tone="danger"] {
    color: var(--danger);
    font-weight: 600;
  }
  .manage {
    position: absolute;
    top: 0.2rem;
    right: 0.2rem;
  }
  .add {
    border: 1.5px dashed color-mix(in srgb, var(--line-strong) 55%, transparent);
    background: none;
    box-shadow: none;
    color: var(--muted);
  }
  .plus {
    display: grid;
    place-items: center;
    width: 72px;
    height: 72px;
    border-radius: 24%;
    background: var(--hover);
  }
</style>
