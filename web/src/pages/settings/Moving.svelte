<!-- @component Follows a change of address for as long as this one answers, and leads to the new one. -->
<script lang="ts">
  import { api, data } from "../../api/client.ts";
  import { connection } from "../../api/connection.svelte.ts";
  import { resource } from "../../api/resource.svelte.ts";
  import Failure from "../../operations/Failure.svelte";
  import Steps from "../../operations/Steps.svelte";
  import Button from "../../ui/Button.svelte";
  import Copyable from "../../ui/Copyable.svelte";
  import Dialog from "../../ui/Dialog.svelte";
  import Notice from "../../ui/Notice.svelte";
  import { trustUrl } from "./address.ts";

  interface Props {
    id: number;
    url: string;
    needsTrust: boolean;
    onclose: (hasFailed: boolean) => void;
  }

  const { id, url, needsTrust, onclose }: Props = $props();

  const operation = resource(
    () => data(api.GET("/api/operations/{id}", { params: { path: { id } } })),
    { everyMs: 1500 },
  );
  const status = $derived(operation.value?.status);
  const hasFailed = $derived(status === "failed");
  const isCutOff = $derived(connection.isLost || operation.error !== undefined);
  const title = $derived(
    hasFailed
      ? "The address was not changed"
      : status === "succeeded"
        ? "Bloud has moved"
        : "Bloud is moving",
  );
</script>

<Dialog {title} onclose={() => onclose(hasFailed)}>
  {#if hasFailed && operation.value}
    <Failure operation={operation.value} />
  {:else}
    <p class="muted">This is its new address. Bookmark it, and sign in again there.</p>
    <Copyable text={url} label="the address" />
    {#if needsTrust}<p class="muted small">
        On the way, a page helps this device to trust the certificate.
      </p>{/if}
    <div role="status">
      {#if status === "succeeded"}
        <Notice tone="success">It is ready.</Notice>
      {:else if isCutOff}
        <Notice>
          This address has stopped answering, as expected. Give the new one a few seconds. If the
          move fails, this page comes back and says why.
        </Notice>
      {:else if operation.value}
        <Steps steps={operation.value.steps.slice(-3)} />
      {/if}
    </div>
    <p class="muted small">
      If the new name does not open, the server's IP address always works, over plain HTTP.
    </p>
  {/if}
  {#snippet actions()}
    {#if hasFailed}
      <Button onclick={() => onclose(true)}>Back to the form</Button>
    {:else}
      {#if status === "succeeded" && !isCutOff}<Button onclick={() => onclose(false)}>
          Stay here
        </Button>{/if}
      <Button
        variant="primary"
        icon="arrow-right"
        href={needsTrust ? trustUrl(url, location) : url}
        target="_self"
      >
        Go to the new address
      </Button>
    {/if}
  {/snippet}
</Dialog>
