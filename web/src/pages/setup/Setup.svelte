<!-- @component The first run. The address comes last, since a new name ends the session. -->
<script lang="ts">
  import { api, data } from "../../api/client.ts";
  import { resource } from "../../api/resource.svelte.ts";
  import { router } from "../../shell/router.svelte.ts";
  import Icon from "../../ui/Icon.svelte";
  import Loaded from "../../ui/Loaded.svelte";
  import Logo from "../../ui/Logo.svelte";
  import Scene from "../../ui/Scene.svelte";
  import FirstAccount from "./FirstAccount.svelte";
  import SignedIn from "./SignedIn.svelte";

  const STEPS = [
    {
      key: "account",
      label: "Account",
      title: "Welcome to Bloud",
      lead: "Make the first account. It looks after this server, and signs you in to every app.",
    },
    {
      key: "apps",
      label: "Apps",
      title: "Pick your first apps",
      lead: "Bloud sets up what they need. There are always more in the catalog.",
    },
    {
      key: "address",
      label: "Address",
      title: "Name your server",
      lead: "With a name, phones and other computers at home can find it.",
    },
  ] as const;

  const token = router.query("token") ?? undefined;
  const status = resource(() =>
    data(api.GET("/api/setup/status", { params: { query: { token } } })),
  );
  const isFresh = $derived(status.value?.setupRequired !== false);
  const step = $derived(
    isFresh ? STEPS[0] : STEPS.slice(1).find(({ key }) => key === router.query("step")),
  );

  let heading = $state<HTMLElement>();
  $effect(() => {
    if (!step) router.navigate("/", { replace: true });
    else if (!isFresh) heading?.focus();
  });

  async function goOn() {
    router.navigate("/setup?step=apps", { replace: true });
    await status.reload();
  }
</script>

{#if step}
  <div class="setup">
    <div class="sheet">
      <div class="sky"><Scene /><Logo size={40} /><b>Bloud</b></div>
      <div class="body stack">
        <ol class="plain" aria-label="Steps">
          {#each STEPS as { key, label }, index (key)}
            <li aria-current={key === step.key ? "step" : undefined}>
              <span>
                {#if index < STEPS.indexOf(step)}<Icon name="check" size={14} />{:else}{index +
                    1}{/if}
              </span>
              {label}
            </li>
          {/each}
        </ol>
        <div>
          <h1 tabindex="-1" bind:this={heading}>{step.title}</h1>
          <p class="muted">{step.lead}</p>
        </div>
        <Loaded resource={status}>
          {#snippet children({ needsLink })}
            {#if step.key === "account"}
              <FirstAccount {token} isAllowed={needsLink !== true} ondone={goOn} />
            {:else}
              <SignedIn step={step.key} />
            {/if}
          {/snippet}
        </Loaded>
      </div>
    </div>
  </div>
{/if}

<style>
  .setup {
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
    .setup {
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
