<!-- @component A resource's value, or its loading, empty, failed or unreachable state. -->
<script lang="ts" generics="T">
  import type { Snippet } from "svelte";
  import { connection } from "../api/connection.svelte.ts";
  import { messageOf, Unreachable } from "../api/errors.ts";
  import type { Resource } from "../api/resource.svelte.ts";
  import Button from "./Button.svelte";
  import Empty from "./Empty.svelte";
  import Notice from "./Notice.svelte";

  interface Props {
    resource: Resource<T>;
    children?: Snippet<[T]>;
    empty?: Snippet;
    /** Unless given, an array with nothing in it is empty. */
    isEmpty?: (value: T) => boolean;
  }

  const {
    resource,
    children,
    empty,
    isEmpty = (value) => Array.isArray(value) && value.length === 0,
  }: Props = $props();
  const hasFailed = $derived(
    resource.error !== undefined && !(resource.error instanceof Unreachable),
  );
</script>

{#if resource.value !== undefined}
  {#if hasFailed}
    <Notice tone="warning" title="This may be out of date">{messageOf(resource.error)}</Notice>
  {/if}
  {#if empty && isEmpty(resource.value)}
    {@render empty()}
  {:else}
    {@render children?.(resource.value)}
  {/if}
{:else if connection.isLost}
  <Empty icon="offline" tone="warning" title="Bloud is not answering">
    It may be restarting. This will load by itself once it is back.
  </Empty>
{:else if hasFailed}
  <div role="alert">
    <Empty icon="alert" tone="danger" title="This could not be loaded">
      {messageOf(resource.error)}
      {#snippet action()}<Button icon="restart" onclick={resource.reload}>
          Try again
        </Button>{/snippet}
    </Empty>
  </div>
{:else}
  <div class="skeleton" role="status">
    <span class="visually-hidden">Loading</span>
    <i></i><i></i><i></i>
  </div>
{/if}

<style>
  .skeleton {
    display: grid;
    gap: var(--space-3);
    animation: appear 0.2s 0.15s backwards;
  }
  i {
    height: 2.75rem;
    border-radius: var(--radius);
    background: var(--hover);
    animation: pulse 1s ease-in-out infinite alternate;
  }
  i:last-child {
    width: 60%;
  }
  @keyframes pulse {
    to {
      opacity: 0.45;
    }
  }
</style>
