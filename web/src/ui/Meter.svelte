<!-- @component A bar that is `fraction` full. As `progress` it is work under way, and may have no fraction yet. -->
<script lang="ts">
  import type { Tone } from "./tone.ts";

  interface Props {
    label: string;
    fraction?: number;
    progress?: boolean;
    tone?: Tone;
  }

  const { label, fraction, progress = false, tone = "accent" }: Props = $props();
  const percent = $derived(
    fraction === undefined ? undefined : Math.round(100 * Math.min(Math.max(fraction || 0, 0), 1)),
  );
</script>

<div
  role={progress ? "progressbar" : "meter"}
  aria-label={label}
  aria-valuenow={percent}
  data-tone={tone}
>
  <span class:unknown={percent === undefined} style:width="{percent ?? 30}%"></span>
</div>

<style>
  div {
    height: 0.5rem;
    overflow: hidden;
    border-radius: 1rem;
    background: var(--line);
  }
  span {
    display: block;
    min-width: 0.5rem;
    height: 100%;
    border-radius: inherit;
    background: var(--tone);
    transition: width 0.4s;
  }
  /* The tone itself is dark enough for text, which makes a bar of it brown. */
  [data-tone="warning"] span {
    background: light-dark(#c47a12, var(--warning));
  }
  .unknown {
    animation: sweep 1.4s ease-in-out infinite;
  }
  @keyframes sweep {
    from {
      translate: -100%;
    }
    to {
      translate: 340%;
    }
  }
</style>
