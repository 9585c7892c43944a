<!-- @component Says why there is nothing here, and what to do about it. -->
<script lang="ts">
  import type { Snippet } from "svelte";
  import Icon from "./Icon.svelte";
  import type { IconName } from "./icons.ts";
  import type { Tone } from "./tone.ts";

  interface Props {
    icon: IconName;
    title: string;
    tone?: Tone;
    children?: Snippet;
    action?: Snippet;
  }

  const { icon, title, tone = "accent", children, action }: Props = $props();
</script>

<div class="empty">
  <span class="picture" data-tone={tone}><Icon name={icon} size={26} /></span>
  <p class="title">{title}</p>
  {#if children}<p class="muted">{@render children()}</p>{/if}
  {#if action}<div class="row">{@render action()}</div>{/if}
</div>

<style>
  .empty {
    display: grid;
    grid-template-columns: minmax(0, 28rem);
    justify-content: center;
    justify-items: center;
    gap: var(--space-1);
    padding: var(--space-6) var(--space-4);
    text-align: center;
  }
  .picture {
    display: grid;
    place-items: center;
    width: 3.5rem;
    height: 3.5rem;
    margin-bottom: var(--space-2);
    border-radius: 50%;
    background: var(--tone-soft);
    color: var(--tone);
  }
  p {
    max-width: 100%;
  }
  .title {
    font: 650 var(--text-lg) var(--font-display);
  }
  .row {
    justify-content: center;
    margin-top: var(--space-3);
  }
</style>
