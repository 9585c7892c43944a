<script lang="ts">
  import type { Schema } from "../../api/types.ts";
  import Choices from "../../ui/Choices.svelte";
  import Field from "../../ui/Field.svelte";
  import { listed } from "../../ui/format.ts";
  import TextArea from "../../ui/TextArea.svelte";
  import type { Draft } from "./address.ts";

  /** `stored` are the credentials that the chosen provider has already. */
  let {
    draft = $bindable(),
    stored,
  }: { draft: Draft; stored: Schema<"DnsCredentials"> | null | undefined } = $props();

  const CHALLENGES = [
    {
      value: "http",
      label: "Over the web (HTTP-01)",
      hint: "Port 80 of your domain must lead to this server.",
    },
    {
      value: "dns",
      label: "Through DNS (DNS-01)",
      hint: "No open port. It needs a key for your DNS provider.",
    },
  ] as const;
  const CODE = { autocomplete: "off", autocapitalize: "none", spellcheck: false } as const;
</script>

<Choices
  legend="How to prove that the domain is yours"
  options={CHALLENGES}
  bind:value={draft.challenge}
/>
{#if draft.challenge === "dns"}
  <Field
    label="DNS provider"
    hint="Its code in lego, Traefik's ACME library: cloudflare, hetzner, route53 and so on."
    required
    {...CODE}
    bind:value={draft.provider}
  />
  <TextArea
    label="Credentials"
    placeholder="CF_DNS_API_TOKEN=…"
    hint={stored
      ? `Leave this empty to keep the stored ${listed(stored.variables)}.`
      : "The provider's variables, one NAME=value a line. They are never shown again."}
    bind:value={draft.credentials}
  />
{/if}
<Field
  label="Email (optional)"
  type="email"
  hint="Where the authority can write to you. Going on accepts its terms."
  bind:value={draft.email}
/>
<details>
  <summary class="small">Another authority, or other DNS servers</summary>
  <div class="stack">
    <Field
      label="ACME directory"
      type="url"
      hint="Empty for Let's Encrypt."
      {...CODE}
      bind:value={draft.directory}
    />
    <TextArea
      label="Its root certificate"
      hint="In PEM. Only a private authority needs one."
      bind:value={draft.root}
    />
    {#if draft.challenge === "dns"}
      <Field
        label="DNS servers to check with"
        hint="Empty for this server's own."
        {...CODE}
        bind:value={draft.resolvers}
      />
    {/if}
  </div>
</details>

<style>
  summary {
    color: var(--accent);
    font-weight: 600;
  }
  details > div {
    margin-top: var(--space-4);
  }
</style>
