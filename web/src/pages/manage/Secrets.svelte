<!-- @component The passwords and keys that Bloud made for an app, fetched only when asked for. -->
<script lang="ts">
  import { Action } from "../../api/action.svelte.ts";
  import { api, data } from "../../api/client.ts";
  import type { Schema } from "../../api/types.ts";
  import { labelOf } from "../../operations/words.ts";
  import Button from "../../ui/Button.svelte";
  import Card from "../../ui/Card.svelte";
  import Copyable from "../../ui/Copyable.svelte";
  import Notice from "../../ui/Notice.svelte";

  const { name }: { name: string } = $props();
  const action = new Action();
  let secrets = $state.raw<Schema<"SecretValue">[]>();

  async function toggle() {
    secrets = secrets
      ? undefined
      : await data(api.GET("/api/apps/{name}/secrets", { params: { path: { name } } }));
  }
</script>

<Card title="Passwords and keys" description="Bloud made these for the app. You rarely need them.">
  {#snippet actions()}
    <Button
      icon={secrets ? "eye-off" : "eye"}
      busy={action.isBusy}
      onclick={() => action.run(toggle)}
    >
      {secrets ? "Hide" : "Show"}
    </Button>
  {/snippet}
  {#if action.error}<Notice tone="danger">{action.error}</Notice>{/if}
  {#each secrets ?? [] as secret (secret.name)}
    <div class="stack secret">
      <p class="small">
        <strong>{labelOf(secret.name)}</strong> <span class="muted">{secret.description}</span>
      </p>
      <Copyable text={secret.value} label={labelOf(secret.name)} />
    </div>
  {/each}
</Card>

<style>
  .secret {
    --gap: var(--space-1);
  }
</style>
