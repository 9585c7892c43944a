<!-- @component Where alerts are sent. -->
<script lang="ts">
  import { Action } from "../../api/action.svelte.ts";
  import { api } from "../../api/client.ts";
  import type { Schema } from "../../api/types.ts";
  import Button from "../../ui/Button.svelte";
  import Card from "../../ui/Card.svelte";
  import Field from "../../ui/Field.svelte";
  import FormDialog from "../../ui/FormDialog.svelte";
  import Loaded from "../../ui/Loaded.svelte";
  import Notice from "../../ui/Notice.svelte";
  import Prose from "../../ui/Prose.svelte";
  import Row from "../../ui/Row.svelte";
  import Rows from "../../ui/Rows.svelte";
  import { toast } from "../../ui/toast.svelte.ts";
  import { alerts } from "./alerts.svelte.ts";

  const CHANNELS = [
    {
      name: "ntfy",
      title: "ntfy",
      about: "A notification on your phone.",
      hint: "The topic’s address, such as https://ntfy.sh/ and a name that nobody can guess.",
    },
    {
      name: "webhook",
      title: "Webhook",
      about: "JSON, posted to an address of yours.",
      hint: "Only its host is shown again.",
    },
  ] as const;
  type Channel = (typeof CHANNELS)[number];

  let draft = $state<{ channel: Channel; url: string; token: string }>();
  const working = new Action(toast.error);
  const params = ({ name }: Channel) => ({ path: { name } });

  async function save(channel: Channel, body: Schema<"Recipient">) {
    await api.PUT("/api/alerts/channels/{name}", { params: params(channel), body });
    toast.success("A test was sent");
    await alerts.reload();
  }

  function test(channel: Channel) {
    void working.run(async () => {
      await api.POST("/api/alerts/channels/{name}/test", { params: params(channel) });
      toast.success("A test was sent");
      await alerts.reload();
    });
  }

  function remove(channel: Channel) {
    void working.run(async () => {
      await api.DELETE("/api/alerts/channels/{name}", { params: params(channel) });
      await alerts.reload();
    });
  }
</script>

<Card
  title="Where alerts go"
  description="Hear of a failed backup or update, or a filling disk, without looking here."
>
  <Loaded resource={alerts}>
    {#snippet children({ channels }: Schema<"Alerts">)}
      <Rows>
        {#each CHANNELS as channel (channel.name)}
          {@const { title, about } = channel}
          {@const used = channels.find((it) => it.channel === channel.name)}
          <Row {title} detail={used ? `Sent to ${used.origin}` : about}>
            {#if used}
              <Button size="sm" aria-label="Test {title}" onclick={() => test(channel)}>
                Test
              </Button>
              <Button size="sm" aria-label="Turn off {title}" onclick={() => remove(channel)}>
                Turn off
              </Button>
            {:else}
              <Button
                size="sm"
                aria-label="Set up {title}"
                onclick={() => (draft = { channel, url: "", token: "" })}
              >
                Set up
              </Button>
            {/if}
          </Row>
        {/each}
      </Rows>
      {#each channels as { channel, problem } (channel)}
        {#if problem}
          <Notice tone="warning" title="Alerts are held up"><Prose text={problem} /></Notice>
        {/if}
      {/each}
    {/snippet}
  </Loaded>
</Card>

{#if draft}
  {@const { channel, url, token } = draft}
  <FormDialog
    title="Set up {channel.title}"
    submit="Test and save"
    onsubmit={() => save(channel, { url, token })}
    onclose={() => (draft = undefined)}
  >
    <Field
      label="URL"
      hint={channel.hint}
      type="url"
      required
      autocomplete="off"
      spellcheck="false"
      bind:value={draft.url}
    />
    <Field
      label="Token"
      hint="Leave it empty unless the server asks for one."
      type="password"
      autocomplete="off"
      bind:value={draft.token}
    />
  </FormDialog>
{/if}
