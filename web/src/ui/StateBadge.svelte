<script lang="ts">
  import type { Schema } from "../api/types.ts";
  import Badge from "./Badge.svelte";
  import { STATES } from "./tone.ts";

  const { state }: { state: Schema<"State"> } = $props();
</script>

<Badge tone={STATES[state].tone} dot>{STATES[state].label}</Badge>
