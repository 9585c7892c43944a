<script lang="ts">
  import { api, data } from "../../api/client.ts";
  import { resource } from "../../api/resource.svelte.ts";
  import type { Schema } from "../../api/types.ts";
  import Button from "../../ui/Button.svelte";
  import Card from "../../ui/Card.svelte";
  import Copyable from "../../ui/Copyable.svelte";
  import Dialog from "../../ui/Dialog.svelte";
  import Field from "../../ui/Field.svelte";
  import { relativeTime } from "../../ui/format.ts";
  import FormDialog from "../../ui/FormDialog.svelte";
  import Loaded from "../../ui/Loaded.svelte";
  import Row from "../../ui/Row.svelte";
  import Rows from "../../ui/Rows.svelte";

  const tokens = resource(async () => (await data(api.GET("/api/tokens"))).tokens);
  let name = $state<string>();
  let made = $state.raw<Schema<"NewToken">>();
  let doomed = $state.raw<Schema<"ApiToken">>();

  async function make() {
    made = await data(api.POST("/api/tokens", { body: { name: name ?? "" } }));
    await tokens.reload();
  }

  async function revoke(id: string) {
    await api.DELETE("/api/tokens/{id}", { params: { path: { id } } });
    await tokens.reload();
  }
</script>

<Card
  title="API tokens"
  description="A token lets a script do what you may, except what asks for your password again. It opens no app."
>
  {#snippet actions()}<Button size="sm" icon="plus" onclick={() => (name = "")}>
      New token
    </Button>{/snippet}
  <Loaded resource={tokens}>
    {#snippet children(all: Schema<"ApiToken">[])}
      <Rows>
        {#each all as token (token.id)}
          <Row title={token.name} detail="Made {relativeTime(token.createdAt)}">
            <Button size="sm" aria-label="Revoke {token.name}" onclick={() => (doomed = token)}>
              Revoke
            </Button>
          </Row>
        {/each}
      </Rows>
    {/snippet}
    {#snippet empty()}<p class="muted small">You have no tokens.</p>{/snippet}
  </Loaded>
</Card>

{#if name !== undefined}
  <FormDialog
    title="New API token"
    submit="Make token"
    onsubmit={make}
    onclose={() => (name = undefined)}
  >
    <Field label="What is it for?" required autocomplete="off" bind:value={name} />
  </FormDialog>
{:else if made}
  <Dialog title="Your new token" onclose={() => (made = undefined)}>
    <p class="muted">
      Copy it now, as it is not shown again. Send it after <code>Authorization: Bearer</code>.
    </p>
    <Copyable text={made.token} label="the token" />
    {#snippet actions()}<Button variant="primary" onclick={() => (made = undefined)}>
        Done
      </Button>{/snippet}
  </Dialog>
{:else if doomed}
  {@const { id, name } = doomed}
  <FormDialog
    title="Revoke this token?"
    submit="Revoke"
    danger
    onsubmit={() => revoke(id)}
    onclose={() => (doomed = undefined)}
  >
    <p>Whatever uses <strong>{name}</strong> stops working at once.</p>
  </FormDialog>
{/if}
