<!-- @component What the apps of added catalogs ask for, and the box that allows it. -->
<script lang="ts">
  import type { Schema } from "../api/types.ts";
  import Checkbox from "../ui/Checkbox.svelte";
  import { listed } from "../ui/format.ts";
  import type { IconName } from "../ui/icons.ts";
  import type { Tone } from "../ui/tone.ts";
  import { titleOf } from "./apps.ts";
  import type { Line } from "./changes.ts";
  import Lines from "./Lines.svelte";

  let { consent, isAgreed = $bindable() }: { consent: Schema<"Consent">; isAgreed: boolean } =
    $props();

  const LOOKS: Record<Schema<"Access">["kind"], [IconName, Tone]> = {
    "sign-in-provider": ["key", "danger"],
    proxy: ["globe", "danger"],
    "host-network": ["wiring", "danger"],
    "host-path": ["storage", "danger"],
    device: ["cpu", "danger"],
    capability: ["key", "danger"],
    "left-data": ["storage", "danger"],
    storage: ["storage", "warning"],
    passwords: ["lock", "warning"],
    program: ["play", "warning"],
    extension: ["storage", "warning"],
    "api-key": ["key", "warning"],
    connection: ["link", "neutral"],
    "shared-folder": ["storage", "neutral"],
    "public-port": ["globe", "warning"],
    "public-ports": ["globe", "warning"],
    unguarded: ["eye", "warning"],
    "own-sign-in": ["eye", "neutral"],
  };

  function linesOf({ access }: Schema<"AccessRequest">): Line[] {
    if (access.length === 0) {
      const text = "It asks for nothing but its own data and the internet.";
      return [{ icon: "check", tone: "success", text }];
    }
    return access.map(({ kind, text }) => {
      const [icon, tone] = LOOKS[kind];
      return { icon, tone, text: `It ${text}.` };
    });
  }
</script>

<div class="consent stack">
  {#each consent.apps as request (request.app)}
    <div>
      <h3>What {titleOf(request.app)} asks for</h3>
      <p class="muted small">
        It did not come with Bloud. It is from the catalog {request.catalog.name}, at
        {request.catalog.location}, and runs {listed(request.images)}.
      </p>
    </div>
    <Lines lines={linesOf(request)} />
  {/each}
  <Checkbox label="I trust where this comes from, and allow it" bind:checked={isAgreed} />
</div>

<style>
  .consent {
    padding: var(--space-4);
    border: 1px solid var(--line);
    border-radius: var(--radius);
    overflow-wrap: anywhere;
  }
</style>
