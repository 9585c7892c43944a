<!-- @component A button, or with `href` a link that looks like one. An icon alone needs a `label`. -->
<script lang="ts">
  import type { Snippet } from "svelte";
  import type { HTMLAnchorAttributes, HTMLAttributes, HTMLButtonAttributes } from "svelte/elements";
  import Icon from "./Icon.svelte";
  import type { IconName } from "./icons.ts";
  import Spinner from "./Spinner.svelte";

  type Props = HTMLAttributes<HTMLElement> &
    Pick<HTMLButtonAttributes, "type" | "disabled" | "form"> &
    Pick<HTMLAnchorAttributes, "href" | "target" | "rel" | "download"> & {
      variant?: "primary" | "secondary" | "quiet" | "danger";
      size?: "sm" | "md";
      icon?: IconName;
      label?: string;
      /** Shows a spinner and ignores clicks, but keeps the focus. */
      busy?: boolean;
      children?: Snippet;
    };

  const {
    variant = "secondary",
    size = "md",
    type = "button",
    icon,
    label,
    busy = false,
    href,
    onclick,
    children,
    ...rest
  }: Props = $props();
</script>

<svelte:element
  this={href ? "a" : "button"}
  {...rest}
  {...href ? { href } : { type }}
  {...{ onclick: busy ? undefined : onclick }}
  class={["button", variant, size, !children && "square"]}
  aria-label={label ?? rest["aria-label"]}
  title={children ? rest.title : label}
  aria-disabled={busy || undefined}
>
  {#if busy}<Spinner />{:else if icon}<Icon name={icon} size={size === "sm" ? 18 : 20} />{/if}
  {@render children?.()}
</svelte:element>

<style>
  .button {
    --height: 2.75rem;
    display: inline-flex;
    flex: none;
    align-items: center;
    justify-content: center;
    gap: var(--space-2);
    max-width: 100%;
    min-height: var(--height);
    padding: 0 1.1rem;
    border: 1px solid transparent;
    border-radius: var(--radius);
    color: var(--ink);
    font-size: 0.9375rem;
    font-weight: 600;
    line-height: 1.2;
    text-decoration: none;
  }
  .sm {
    --height: 2.25rem;
    gap: 0.375rem;
    padding: 0 var(--space-3);
    border-radius: 0.625rem;
    font-size: var(--text-sm);
  }
  .square {
    width: var(--height);
    padding: 0;
  }
  .primary {
    background: var(--accent);
    color: var(--on-accent);
  }
  .secondary {
    border-color: color-mix(in srgb, var(--line-strong) 45%, transparent);
    background: var(--surface);
  }
  .quiet {
    color: var(--muted);
  }
  .danger {
    background: var(--danger-soft);
    color: var(--danger);
  }
  .button:hover:not(:disabled) {
    background-image: linear-gradient(var(--hover), var(--hover));
  }
  .button:disabled {
    opacity: 0.5;
    cursor: not-allowed;
  }
  [aria-disabled] {
    cursor: progress;
  }
</style>
