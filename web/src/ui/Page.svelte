<!-- @component A page's margins and heading. It also names the browser's tab. -->
<script lang="ts">
  import type { Snippet } from "svelte";
  import { setTitle } from "../shell/title.svelte.ts";
  import Icon from "./Icon.svelte";

  interface Props {
    title: string;
    lead?: string;
    back?: { href: string; label: string };
    /** For a page of forms and lists, whose lines should stay short. */
    narrow?: boolean;
    /** Stands before the title, as an app's icon does. */
    picture?: Snippet;
    actions?: Snippet;
    children: Snippet;
  }

  const { title, lead, back, narrow = false, picture, actions, children }: Props = $props();
  $effect(() => setTitle(title));
</script>

<div class="page" class:narrow>
  {#if back}<a href={back.href}><Icon name="chevron-left" size={18} />{back.label}</a>{/if}
  <header>
    {@render picture?.()}
    <div class="text">
      <h1>{title}</h1>
      {#if lead}<p class="muted">{lead}</p>{/if}
    </div>
    {#if actions}<div class="row">{@render actions()}</div>{/if}
  </header>
  {@render children()}
</div>

<style>
  .page {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: var(--space-5);
    max-width: 72rem;
    margin: 0 auto;
    padding: clamp(var(--space-5), 4vw, var(--space-7)) clamp(var(--space-4), 4vw, var(--space-7))
      var(--space-7);
  }
  .narrow {
    max-width: 58rem;
  }
  header {
    display: flex;
    flex-wrap: wrap;
    align-items: center;
    gap: var(--space-4);
  }
  .text {
    flex: 1 1 13rem;
    min-width: 0;
  }
  p {
    margin-top: var(--space-1);
  }
  a {
    display: flex;
    align-items: center;
    justify-self: start;
    min-height: 1.5rem;
    margin-bottom: calc(-1 * var(--space-2));
    color: var(--muted);
    font-size: var(--text-sm);
    font-weight: 600;
    text-decoration: none;
  }
</style>
