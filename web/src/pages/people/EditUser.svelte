<script lang="ts">
  import { untrack } from "svelte";
  import { api } from "../../api/client.ts";
  import { me } from "../../api/session.svelte.ts";
  import Button from "../../ui/Button.svelte";
  import Field from "../../ui/Field.svelte";
  import FormDialog from "../../ui/FormDialog.svelte";
  import NewPasswordField from "../../ui/NewPasswordField.svelte";
  import { toast } from "../../ui/toast.svelte.ts";
  import type { HouseholdProps, User } from "./household.ts";
  import Standing from "./Standing.svelte";

  const { user, household, reload, onclose }: HouseholdProps & { user: User; onclose: () => void } =
    $props();

  const draft = $state(
    untrack(() => ({
      displayName: user.displayName,
      email: user.email ?? "",
      role: user.role,
      groups: user.groups,
    })),
  );
  const params = $derived({ path: { id: user.id } });
  const isMe = $derived(user.id === me.value?.id);
  let task = $state<"edit" | "password" | "second-factor" | "delete">("edit");
  let password = $state("");

  async function save() {
    await api.PATCH("/api/users/{id}", { params, body: draft });
    if (isMe) await me.reload();
    // An admin who has stepped down may no longer ask for the list.
    if (!isMe || draft.role === "admin") await reload();
  }

  async function finish(call: Promise<unknown>, news: string) {
    await call;
    await reload();
    toast.success(news);
  }
</script>

{#if task === "edit"}
  <FormDialog title="Edit {user.username}" submit="Save" onsubmit={save} {onclose}>
    <Field label="Name" required autocomplete="off" bind:value={draft.displayName} />
    <Field label="Email (optional)" type="email" autocomplete="off" bind:value={draft.email} />
    <Standing known={household.groups} bind:role={draft.role} bind:groups={draft.groups} />
    {#if !isMe}
      <div class="row more">
        <Button size="sm" icon="key" onclick={() => (task = "password")}>Reset password</Button>
        {#if user.hasTotp}<Button size="sm" icon="shield" onclick={() => (task = "second-factor")}>
            Remove second factor
          </Button>{/if}
        <Button size="sm" variant="danger" icon="trash" onclick={() => (task = "delete")}>
          Delete account
        </Button>
      </div>
    {/if}
  </FormDialog>
{:else if task === "password"}
  <FormDialog
    title="Reset the password of {user.username}"
    submit="Reset password"
    {onclose}
    onsubmit={() =>
      finish(
        api.PUT("/api/users/{id}/password", { params, body: { password } }),
        "The password is reset.",
      )}
  >
    <p class="muted">This signs them out everywhere and revokes their API tokens.</p>
    <NewPasswordField label="New password" bind:value={password} />
  </FormDialog>
{:else if task === "second-factor"}
  <FormDialog
    title="Remove the second factor of {user.username}?"
    submit="Remove"
    danger
    {onclose}
    onsubmit={() =>
      finish(api.DELETE("/api/users/{id}/totp", { params }), "The second factor is removed.")}
  >
    <p>Their password alone will sign them in, until they set up a new one.</p>
  </FormDialog>
{:else}
  <FormDialog
    title="Delete {user.username}?"
    submit="Delete {user.username}"
    danger
    {onclose}
    onsubmit={() => finish(api.DELETE("/api/users/{id}", { params }), "The account is deleted.")}
  >
    <p><strong>{user.displayName}</strong> is signed out at once, and cannot sign in again.</p>
    <p class="muted small">
      What they keep inside apps stays there, and an app may give it to the next person with this
      username.
    </p>
  </FormDialog>
{/if}

<style>
  .more {
    padding-top: var(--space-4);
    border-top: 1px solid var(--line);
  }
</style>
