<script lang="ts">
  import { api, data } from "../../api/client.ts";
  import { sentence } from "../../api/errors.ts";
  import type { Schema } from "../../api/types.ts";
  import { afterOperations } from "../../operations/queue.svelte.ts";
  import Badge from "../../ui/Badge.svelte";
  import Button from "../../ui/Button.svelte";
  import Card from "../../ui/Card.svelte";
  import Copyable from "../../ui/Copyable.svelte";
  import { listed, relativeTime } from "../../ui/format.ts";
  import Loaded from "../../ui/Loaded.svelte";
  import Notice from "../../ui/Notice.svelte";
  import Row from "../../ui/Row.svelte";
  import Rows from "../../ui/Rows.svelte";
  import AddressForm from "./AddressForm.svelte";

  const HTTPS = {
    off: "Others on the network can read along, and some apps will not open.",
    local: "With Bloud's own certificate, which each device trusts once.",
    acme: "With a certificate from an authority.",
  };
  const CERTIFICATE = {
    valid: { tone: "success", label: "On" },
    pending: { tone: "warning", label: "Waiting for the certificate" },
    failed: { tone: "danger", label: "No certificate" },
  } as const;
  const MDNS = {
    answering: { tone: "success", label: "Announced" },
    probing: { tone: "warning", label: "Checking the name" },
    taken: { tone: "danger", label: "Name taken" },
    unavailable: { tone: "danger", label: "Not announced" },
  } as const;

  const status = afterOperations(() => data(api.GET("/api/system/address"))).keepFresh({
    everyMs: 10_000,
  });
  let isEditing = $state(false);
</script>

<Card
  title="Address"
  description="Where people find this server. Every app follows when it changes."
>
  {#snippet actions()}
    {#if status.value?.isPinned === false && !isEditing}
      <Button size="sm" icon="edit" aria-label="Change address" onclick={() => (isEditing = true)}>
        Change
      </Button>
    {/if}
  {/snippet}
  <Loaded resource={status}>
    {#snippet children({ url, address, isPinned, certificate, mdns }: Schema<"AddressStatus">)}
      {#if isEditing}
        <AddressForm current={address} ondone={() => (isEditing = false)}>
          {#snippet cancel()}<Button onclick={() => (isEditing = false)}>Cancel</Button>{/snippet}
        </AddressForm>
      {:else}
        <Copyable text={url} label="the address" />
        {#if isPinned}
          <Notice tone="neutral">
            The agent was started with <code>--url</code>, so the address cannot be changed here.
          </Notice>
        {:else if address.name === "localhost"}
          <Notice>
            That name works only on this computer. Change it to one such as <strong>
              bloud.local
            </strong> for phones and other devices.
          </Notice>
        {/if}
        {#each [certificate?.problem, mdns?.problem] as problem, index (index)}
          {#if problem}<Notice tone="danger">{sentence(problem)}</Notice>{/if}
        {/each}
        <Rows>
          {#if certificate}
            {@const { state, validUntil } = certificate}
            <Row
              title="HTTPS"
              detail="{HTTPS[address.https.mode]} {validUntil
                ? `It runs out ${relativeTime(validUntil)}, and renews itself before then.`
                : ''}"
            >
              {#snippet badges()}<Badge tone={CERTIFICATE[state].tone}>
                  {CERTIFICATE[state].label}
                </Badge>{/snippet}
              {#if address.https.mode === "local"}<Button size="sm" href="/trust">
                  Trust it
                </Button>{/if}
            </Row>
          {:else if url.startsWith("http:")}
            <Row title="HTTPS" detail={HTTPS.off}>
              {#snippet badges()}<Badge>Off</Badge>{/snippet}
            </Row>
          {/if}
          {#if mdns}
            <Row
              title="On the home network"
              detail={mdns.addresses.length > 0
                ? `${address.name} leads to ${listed(mdns.addresses)}.`
                : undefined}
            >
              {#snippet badges()}<Badge tone={MDNS[mdns.state].tone}>
                  {MDNS[mdns.state].label}
                </Badge>{/snippet}
            </Row>
          {/if}
          <Row
            title="Apps' own addresses"
            detail="An app that needs one gets {address.subdomains
              ? `a name below ${address.name}`
              : 'a port, from 18001 up'}."
          />
        </Rows>
      {/if}
    {/snippet}
  </Loaded>
</Card>
