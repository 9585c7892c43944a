<!-- @component Turns a pasted Compose file into an app of the catalog. -->
<script lang="ts">
  import { Action } from "../../api/action.svelte.ts";
  import { api, data } from "../../api/client.ts";
  import { catalog } from "../../api/session.svelte.ts";
  import type { Schema } from "../../api/types.ts";
  import { router } from "../../shell/router.svelte.ts";
  import Button from "../../ui/Button.svelte";
  import Card from "../../ui/Card.svelte";
  import Field from "../../ui/Field.svelte";
  import Notice from "../../ui/Notice.svelte";
  import Page from "../../ui/Page.svelte";
  import Select from "../../ui/Select.svelte";
  import TextArea from "../../ui/TextArea.svelte";
  import Catalogs from "../settings/Catalogs.svelte";
  import Notes from "./Notes.svelte";

  const action = new Action();
  let compose = $state("");
  let env = $state("");
  let name = $state("");
  let web = $state("");
  let choices = $state.raw<string[]>([]);
  let tried = $state.raw<{ asked: string; answer: Schema<"Pasted"> }>();

  const request = $derived({ compose, env, name: name.trim() || undefined, web: web || undefined });
  // An answer is only shown beside the text that it is about.
  const answer = $derived(tried?.asked === JSON.stringify(request) ? tried.answer : undefined);
  const isReady = $derived(answer?.report.status === "imported");

  function submit(event: SubmitEvent) {
    event.preventDefault();
    void action.run(async () => {
      const asked = JSON.stringify(request);
      const pasted = await data(
        api.POST("/api/imports", { body: { ...request, dryRun: !isReady } }),
      );
      const offered = pasted.report.choices ?? [];
      if (offered.length > 0) {
        choices = offered;
        web = offered[0] ?? "";
      }
      tried = { asked, answer: pasted };
      if (!pasted.added) return;
      await catalog.reload();
      router.navigate(`/catalog/${pasted.report.name}`);
    });
  }

  function edit(text: string) {
    compose = text;
    choices = [];
    web = "";
  }
</script>

<Page
  title="Import an app"
  lead="It runs without root and behind your sign-in. You see what it asks for before it is installed."
  back={{ href: "/catalog", label: "Catalog" }}
  narrow
>
  <Card title="Paste a Compose file">
    <form class="stack" onsubmit={submit}>
      <TextArea
        label="Compose file"
        hint="The text of compose.yaml or docker-compose.yml."
        rows={14}
        required
        bind:value={() => compose, edit}
      />
      <TextArea label="Variables" hint="The text of its .env, if it has one." bind:value={env} />
      <Field
        label="Name"
        hint="Leave it empty to name the app after the file's project. The name of an app that you pasted before replaces that one."
        autocomplete="off"
        pattern="[a-z0-9]+(-[a-z0-9]+)*"
        title="Lower-case letters, digits and single hyphens"
        maxlength={40}
        bind:value={name}
      />
      {#if choices.length > 0}
        <Select
          label="Web page"
          hint="Several of its ports could be the page to open. Choose one, and check again."
          options={[
            ...choices.map((value) => ({ value, label: value })),
            { value: "none", label: "It has none" },
          ]}
          bind:value={web}
        />
      {/if}
      {#if action.error}
        <Notice tone="danger">{action.error}</Notice>
      {:else if answer && isReady}
        <Notice tone="success" title="It can be imported as {answer.report.name}">
          <Notes notes={answer.report.notes} />
        </Notice>
        <details>
          <summary class="small">Its definition</summary>
          <pre class="small">{answer.metadata}</pre>
        </details>
      {:else if answer}
        <Notice tone="danger" title="It cannot be imported">
          <Notes notes={answer.report.notes} />
        </Notice>
      {/if}
      <div>
        <Button type="submit" variant="primary" busy={action.isBusy}>
          {isReady ? "Add to the catalog" : "Check"}
        </Button>
      </div>
    </form>
  </Card>
  <Catalogs />
</Page>

<style>
  pre {
    white-space: pre-wrap;
    overflow-wrap: anywhere;
  }
</style>
