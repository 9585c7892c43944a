<script lang="ts">
  import { Action } from "../../api/action.svelte.ts";
  import { api, data } from "../../api/client.ts";
  import type { Schema } from "../../api/types.ts";
  import Badge from "../../ui/Badge.svelte";
  import Button from "../../ui/Button.svelte";
  import Card from "../../ui/Card.svelte";
  import Copyable from "../../ui/Copyable.svelte";
  import Dialog from "../../ui/Dialog.svelte";
  import { relativeTime } from "../../ui/format.ts";
  import FormDialog from "../../ui/FormDialog.svelte";
  import Notice from "../../ui/Notice.svelte";
  import QrCode from "../../ui/QrCode.svelte";
  import Row from "../../ui/Row.svelte";
  import Rows from "../../ui/Rows.svelte";
  import { toast } from "../../ui/toast.svelte.ts";
  import type { HouseholdProps } from "./household.ts";
  import Standing from "./Standing.svelte";

  const { household, reload }: HouseholdProps = $props();

  const withdrawal = new Action(toast.error);
  let terms = $state<Required<Schema<"Terms">>>();
  let link = $state<string>();

  async function invite() {
    link = (await data(api.POST("/api/invitations", { body: terms ?? {} }))).url;
    await reload();
  }

  async function withdraw(id: string) {
    await api.DELETE("/api/invitations/{id}", { params: { path: { id } } });
    await reload();
    toast.success("The invitation is withdrawn.");
  }
</script>

<Card
  title="Invitations"
  description="With a link, someone chooses their own username and password. It works once, within 7 days."
>
  {#snippet actions()}<Button
      size="sm"
      icon="mail"
      onclick={() => (terms = { role: "member", groups: [] })}
    >
      Invite someone
    </Button>{/snippet}
  {#if household.invitations.length > 0}
    <Rows>
      {#each household.invitations as { id, role, groups, expiresAt } (id)}
        <Row
          title={role === "admin" ? "For an admin" : "For a member"}
          detail="Runs out {relativeTime(expiresAt)}"
        >
          {#snippet badges()}{#each groups as group (group)}<Badge>{group}</Badge>{/each}{/snippet}
          <Button size="sm" onclick={() => withdrawal.run(() => withdraw(id))}>Withdraw</Button>
        </Row>
      {/each}
    </Rows>
  {:else}
    <p class="muted small">No invitation is open.</p>
  {/if}
</Card>

{#if terms}
  <FormDialog
    title="Invite someone"
    submit="Make the link"
    onsubmit={invite}
    onclose={() => (terms = undefined)}
  >
    <Standing known={household.groups} bind:role={terms.role} bind:groups={terms.groups} />
  </FormDialog>
{:else if link}
  <Dialog title="Send them this link" onclose={() => (link = undefined)}>
    <p class="muted">Or let them scan it. It is shown only now.</p>
    <QrCode text={link} label="QR code of the link below" />
    <Copyable text={link} label="the link" />
    {#if new URL(link).hostname === "localhost"}
      <Notice tone="warning">
        It opens only on this computer. To reach other devices, first give the server a name in <a
          href="/settings"
        >
          Settings
        </a>.
      </Notice>
    {/if}
    {#snippet actions()}<Button variant="primary" onclick={() => (link = undefined)}>
        Done
      </Button>{/snippet}
  </Dialog>
{/if}
