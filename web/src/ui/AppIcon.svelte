<!-- @component An app's icon, or its initial on a colour of its own. -->
<script lang="ts">
  import { catalog } from "../api/session.svelte.ts";
  import { hue, initial } from "./format.ts";

  interface Props {
    /** Without an `icon`, as in an `AppStatus`, it is looked up in the catalog. */
    app: { name: string; displayName: string; icon?: string | null };
    size?: number;
  }

  const { app, size = 48 }: Props = $props();
  const icon = $derived(
    app.icon ?? catalog.value?.apps.find(({ name }) => name === app.name)?.icon,
  );
  const isKnown = $derived(
    app.icon !== undefined || (catalog.value ?? catalog.error) !== undefined,
  );
  let broken = $state<string>();
</script>

<span aria-hidden="true" style:--size="{size}px" style:--hue={hue(app.name)}>
  {#if icon && icon !== broken}
    <img src={icon} alt="" draggable="false" onerror={() => (broken = icon)} />
  {:else if isKnown}
    <b data-initial={initial(app.displayName)}></b>
  {/if}
</span>

<style>
  span {
    display: inline-block;
    flex: none;
    width: var(--size);
    height: var(--size);
    overflow: hidden;
    border-radius: 24%;
    vertical-align: middle;
  }
  img,
  b {
    display: grid;
    width: 100%;
    height: 100%;
  }
  b {
    place-items: center;
    background: linear-gradient(160deg, oklch(0.64 0.11 var(--hue)), oklch(0.5 0.11 var(--hue)));
    color: #fff;
    font: 650 calc(var(--size) * 0.48) / 1 var(--font-display);
  }
  b::before {
    content: attr(data-initial);
  }
</style>
