<!-- @component The audit log. -->
<script lang="ts">
  import { api, data } from "../../api/client.ts";
  import { resource } from "../../api/resource.svelte.ts";
  import type { Schema } from "../../api/types.ts";
  import Button from "../../ui/Button.svelte";
  import Card from "../../ui/Card.svelte";
  import Empty from "../../ui/Empty.svelte";
  import { dateTime, relativeTime } from "../../ui/format.ts";
  import Loaded from "../../ui/Loaded.svelte";
  import Row from "../../ui/Row.svelte";
  import Rows from "../../ui/Rows.svelte";

  const PAGE = 50;
  const WORDS: Partial<Record<string, string>> = {
    "access-changed": "Access changed",
    "app-refused": "Turned away from an app",
    "app-signed-in": "Signed in to an app",
    "deactivated-upstream": "Deactivated at the provider",
    "invitation-accepted": "Invitation accepted",
    "invitation-withdrawn": "Invitation withdrawn",
    invited: "Invitation made",
    "password-changed": "Password changed",
    "password-refused": "Wrong password or code",
    "password-reset": "Password reset",
    request: "Request to the server",
    "second-factor-added": "Second factor turned on",
    "second-factor-removed": "Second factor turned off",
    setup: "First account made",
    "signed-in": "Signed in",
    "signed-out": "Signed out",
    "token-added": "API token made",
    "token-revoked": "API token revoked",
    "user-added": "Account made",
    "user-changed": "Account changed",
    "user-deleted": "Account deleted",
  };

  let limit = $state(PAGE);
  const log = resource(
    async () => (await data(api.GET("/api/audit", { params: { query: { limit } } }))).entries,
    { everyMs: 30_000 },
  );
</script>

<Card title="Activity" description="Sign-ins, refusals and changes, newest first.">
  <Loaded resource={log}>
    {#snippet children(entries: Schema<"AuditEntry">[])}
      <Rows>
        {#each entries as { action, detail, actor, address, at }, index (index)}
          {@const by = [actor && `by ${actor}`, address && `from ${address}`]
            .filter(Boolean)
            .join(" ")}
          <Row title={WORDS[action] ?? action} detail={[detail, by].filter(Boolean).join(" · ")}>
            <time class="muted small" datetime={at} title={dateTime(at)}>{relativeTime(at)}</time>
          </Row>
        {/each}
      </Rows>
      {#if entries.length >= limit}<div>
          <Button size="sm" onclick={() => (limit += PAGE)}>Show older</Button>
        </div>{/if}
    {/snippet}
    {#snippet empty()}<Empty icon="clock" title="Nothing has happened yet" />{/snippet}
  </Loaded>
</Card>
