<!-- @component Chooses where backups go. With `connects`, it opens those that are there already. -->
<script lang="ts">
  import { untrack } from "svelte";
  import { api } from "../../api/client.ts";
  import type { Schema } from "../../api/types.ts";
  import Checkbox from "../../ui/Checkbox.svelte";
  import Choices from "../../ui/Choices.svelte";
  import Field from "../../ui/Field.svelte";
  import FieldRow from "../../ui/FieldRow.svelte";
  import FormDialog from "../../ui/FormDialog.svelte";
  import SshKey from "./SshKey.svelte";
  import { draftOf, type Kind, requestOf } from "./target.ts";

  interface Props {
    status: Schema<"BackupStatus">;
    connects?: boolean;
    reload: () => Promise<unknown>;
    onclose: () => void;
  }

  const KINDS: { value: Kind; label: string; hint: string }[] = [
    { value: "folder", label: "A folder", hint: "On another disk" },
    { value: "sftp", label: "SFTP", hint: "Another machine" },
    { value: "s3", label: "S3", hint: "A storage service" },
    { value: "default", label: "This disk", hint: "Beside the data" },
  ];
  const VERBATIM = {
    required: true,
    autocomplete: "off",
    autocapitalize: "none",
    spellcheck: false,
  } as const;

  const { status, connects = false, reload, onclose }: Props = $props();
  const draft = $state(untrack(() => draftOf(status, connects)));

  async function save() {
    await api.PUT("/api/backups/target", { body: requestOf(draft) });
    await reload();
  }
</script>

<FormDialog
  title={connects ? "Connect to your backups" : "Where backups go"}
  submit={connects ? "Connect" : "Save"}
  onsubmit={save}
  {onclose}
>
  <div style:--choice-width="10rem">
    <Choices legend="Kind of place" options={KINDS} bind:value={draft.kind} />
  </div>
  {#if draft.kind === "folder"}
    <Field
      {...VERBATIM}
      label="Folder"
      hint="Its full path on the server, such as /mnt/usb/bloud."
      pattern="\s*/.*"
      title="A path that begins with /"
      bind:value={draft.folder}
    />
  {:else if draft.kind === "sftp"}
    <FieldRow>
      <Field
        {...VERBATIM}
        label="Server"
        hint="nas.local or nas.local:2222"
        bind:value={draft.sftp.server}
      />
      <Field {...VERBATIM} label="User" bind:value={draft.sftp.user} />
    </FieldRow>
    <Field
      {...VERBATIM}
      label="Folder"
      hint="Unless it begins with /, it is in the user’s home."
      bind:value={draft.sftp.folder}
    />
    <SshKey />
  {:else if draft.kind === "s3"}
    <FieldRow>
      <Field
        {...VERBATIM}
        label="Endpoint"
        hint="https://s3.example.com"
        bind:value={draft.s3.server}
      />
      <Field
        {...VERBATIM}
        label="Bucket"
        hint="bucket or bucket/folder"
        bind:value={draft.s3.bucket}
      />
    </FieldRow>
    <FieldRow>
      <Field {...VERBATIM} label="Access key ID" bind:value={draft.s3.keyId} />
      <Field
        {...VERBATIM}
        label="Secret access key"
        type="password"
        autocomplete="new-password"
        bind:value={draft.s3.secret}
      />
    </FieldRow>
  {/if}
  {#if !connects}
    <Checkbox
      label={status.isTargetLost ? "The backups are there" : "Another machine’s backups are there"}
      hint="Their recovery key becomes this machine’s."
      bind:checked={draft.isExisting}
    />
  {/if}
  {#if draft.isExisting}
    <Field
      {...VERBATIM}
      label="Recovery key"
      hint="Eight groups of four letters and digits."
      bind:value={draft.key}
    />
  {/if}
  <p class="muted small">
    {connects
      ? "This machine’s backups go there too from now on."
      : "Earlier backups are not moved."}
    Nothing changes unless the place can be used.
  </p>
</FormDialog>
