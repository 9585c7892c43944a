<!-- @component The owner's own layer over an app of an added catalog. -->
<script lang="ts">
  import { Action } from "../../api/action.svelte.ts";
  import { api, data } from "../../api/client.ts";
  import { catalog } from "../../api/session.svelte.ts";
  import Button from "../../ui/Button.svelte";
  import Card from "../../ui/Card.svelte";
  import FormDialog from "../../ui/FormDialog.svelte";
  import TextArea from "../../ui/TextArea.svelte";
  import { toast } from "../../ui/toast.svelte.ts";

  const { name, onsaved }: { name: string; onsaved?: () => void } = $props();
  const params = $derived({ path: { name } });
  const opening = new Action(toast.error);
  let draft = $state<{ text: string }>();

  const EXAMPLE = "existingData:\n  ./data: /srv/old/data";

  function open() {
    void opening.run(async () => {
      draft = await data(api.GET("/api/overrides/{name}", { params }));
    });
  }

  async function save(text: string) {
    await api.PUT("/api/overrides/{name}", { params, body: { text } });
    await catalog.reload();
    onsaved?.();
    toast.success("Your changes are saved");
  }
</script>

<Card
  title="Your changes"
  description="Change its definition, or point it at data that you already have. Updates of its catalog keep this."
>
  {#snippet actions()}
    <Button icon="edit" busy={opening.isBusy} onclick={open}>Edit</Button>
  {/snippet}
</Card>

{#if draft}
  {@const { text } = draft}
  <FormDialog
    title="Your changes"
    submit="Save"
    onsubmit={() => save(text)}
    onclose={() => (draft = undefined)}
  >
    <TextArea
      label="Keys of metadata.yaml"
      hint="Maps are merged, lists are replaced, and ~ removes a key. An installed app gets them when it is updated or installed anew."
      rows={12}
      placeholder={EXAMPLE}
      bind:value={draft.text}
    />
  </FormDialog>
{/if}
