<script lang="ts">
  import { connection } from "../../api/connection.svelte.ts";
  import { me } from "../../api/session.svelte.ts";
  import type { Schema } from "../../api/types.ts";
  import { plural } from "../../ui/format.ts";
  import Scene from "../../ui/Scene.svelte";
  import { STATES, type Tone } from "../../ui/tone.ts";

  const { apps }: { apps: Schema<"AppStatus">[] | undefined } = $props();

  let hour = $state(new Date().getHours());
  $effect(() => {
    const timer = setInterval(() => (hour = new Date().getHours()), 60_000);
    return () => clearInterval(timer);
  });
  const partOfDay = $derived(
    hour < 5 || hour >= 18 ? "evening" : hour < 12 ? "morning" : "afternoon",
  );

  const health = $derived.by((): { tone: Tone; text: string } | undefined => {
    if (connection.isLost) return { tone: "warning", text: "Waiting for the server" };
    if (!apps?.length) return undefined;
    for (const state of ["failed", "starting", "stopping", "stopped", "unknown"] as const) {
      const [first, ...others] = apps.filter((app) => app.state === state);
      if (!first) continue;
      const subject = others.length
        ? `${plural(others.length + 1, "app")} are`
        : `${first.displayName} is`;
      const { tone, label } = STATES[state];
      return {
        tone,
        text: `${subject} ${state === "unknown" ? "not reporting" : label.toLowerCase()}`,
      };
    }
    return { tone: "success", text: "Everything is running" };
  });
</script>

<header>
  <Scene />
  <h1>Good {partOfDay}, {me.value?.displayName}</h1>
  <p role="status" data-tone={health?.tone}>{health?.text}</p>
</header>

<style>
  header {
    position: relative;
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    align-content: center;
    gap: var(--space-2);
    min-height: 12.5rem;
    padding: var(--space-5) 17rem var(--space-6) var(--space-6);
    overflow: hidden;
    border-radius: 1.75rem;
    background: var(--sky);
    --scene-height: 12.5rem;
  }
  h1,
  p {
    position: relative;
  }
  p {
    min-height: 1.5rem;
  }
  p[data-tone]::before {
    content: "";
    display: inline-block;
    width: 0.6rem;
    height: 0.6rem;
    margin-right: var(--space-2);
    border-radius: 50%;
    background: var(--tone);
  }
  @media (width < 60rem) {
    header {
      align-content: start;
      gap: var(--space-1);
      padding: var(--space-5) var(--space-5) 6rem;
      --scene-height: 8rem;
    }
  }
</style>
