<!-- @component Asks for the host's address, shows the plan, and leads the person over. -->
<script lang="ts">
  import { type Snippet, untrack } from "svelte";
  import { Action } from "../../api/action.svelte.ts";
  import { api, confirmIdentity, data } from "../../api/client.ts";
  import type { Schema } from "../../api/types.ts";
  import PlanDialog from "../../operations/PlanDialog.svelte";
  import type { Proposal } from "../../operations/proposal.svelte.ts";
  import Button from "../../ui/Button.svelte";
  import Choices from "../../ui/Choices.svelte";
  import Field from "../../ui/Field.svelte";
  import Notice from "../../ui/Notice.svelte";
  import Select from "../../ui/Select.svelte";
  import AcmeFields from "./AcmeFields.svelte";
  import { acmeOf, addressOf, canHaveSubdomains, draftOf, parseVariables } from "./address.ts";
  import Moving from "./Moving.svelte";

  interface Props {
    current: Schema<"Address">;
    /** The name to start with, in place of the present one. */
    suggestion?: string;
    /** The change is made, and the person stays at this address. */
    ondone: () => void;
    /** A button that leaves the form. */
    cancel: Snippet;
  }

  const { current, suggestion, ondone, cancel }: Props = $props();

  const HTTPS = [
    {
      value: "off",
      label: "Off",
      hint: "Nothing to set up, but others on the network can read along, and some apps will not open.",
    },
    {
      value: "local",
      label: "Bloud's own certificate",
      hint: "For a home network. Each device trusts it once.",
    },
    {
      value: "acme",
      label: "A public certificate",
      hint: "From Let's Encrypt, for a domain that you own.",
    },
  ] as const;

  const review = new Action();
  let draft = $state(untrack(() => draftOf({ ...current, name: suggestion ?? current.name })));
  let request = $state.raw<Schema<"Request">>();
  let move = $state.raw<{ id: number; url: string }>();

  const dns = $derived(acmeOf(current)?.dns);
  const stored = $derived(dns?.provider === draft.provider.trim() ? dns.credentials : undefined);
  const origins = $derived([
    {
      value: "automatic",
      label:
        draft.name.trim() === current.name
          ? `As now: ${current.subdomains ? "subdomains" : "ports"}`
          : "Let Bloud find out",
    },
    { value: "subdomains", label: `Subdomains, such as app.${draft.name.trim()}` },
    { value: "ports", label: `Ports, such as ${draft.name.trim()}:18001` },
  ] as const);

  async function prepare() {
    let credentials = stored;
    if (draft.https === "acme" && draft.challenge === "dns" && draft.credentials.trim()) {
      const variables = parseVariables(draft.credentials);
      credentials = await data(api.POST("/api/system/dns-credentials", { body: { variables } }));
    }
    const body = { action: "address", address: addressOf(draft, credentials) } as const;
    // What is wrong with the input belongs beside the input, and not in the plan's dialog.
    const [blocker] = (await data(api.POST("/api/plans", { body }))).blockers;
    if (blocker) throw new Error(blocker.message);
    request = body;
  }

  async function start(body: Schema<"Request">, { preview }: Proposal) {
    await confirmIdentity();
    const { id } = await data(
      api.POST("/api/operations", { body: { ...body, ifGeneration: preview.value?.generation } }),
    );
    const url = preview.value?.plan.url;
    if (url) move = { id, url };
    else ondone();
  }

  function submit(event: SubmitEvent) {
    event.preventDefault();
    void review.run(prepare);
  }
</script>

<form class="stack" onsubmit={submit}>
  <Field
    label="Name"
    hint="A name that ends in .local works on your home network by itself. Any other needs a DNS record."
    required
    autocomplete="off"
    autocapitalize="none"
    spellcheck="false"
    bind:value={draft.name}
  />
  <div style:--choice-width="100%">
    <Choices legend="HTTPS" options={HTTPS} bind:value={draft.https} />
  </div>
  {#if draft.https === "acme"}<AcmeFields bind:draft {stored} />{/if}
  {#if canHaveSubdomains(draft.name)}
    <Select
      label="Apps that need an address of their own get"
      hint="Subdomains need a wildcard DNS record."
      options={origins}
      bind:value={draft.origins}
    />
  {/if}
  {#if review.error}<Notice tone="danger">{review.error}</Notice>{/if}
  <div class="row">
    {@render cancel()}
    <Button type="submit" variant="primary" busy={review.isBusy}>Review the change</Button>
  </div>
</form>

{#if move}
  <Moving
    {...move}
    needsTrust={draft.https === "local"}
    onclose={(hasFailed) => (hasFailed ? (move = undefined) : ondone())}
  />
{:else if request}
  {@const body = request}
  <PlanDialog
    {request}
    submit="Change the address"
    otherwise="Nothing would change."
    onsubmit={(proposal: Proposal) => start(body, proposal)}
    onclose={() => (request = undefined)}
  />
{/if}

<style>
  .row {
    justify-content: end;
  }
</style>
