<!-- @component An app's log as it is written. It follows the end until the person scrolls up. -->
<script lang="ts">
  import { connection } from "../../api/connection.svelte.ts";
  import { MAX_LINES } from "../../operations/log.ts";
  import Badge from "../../ui/Badge.svelte";
  import Button from "../../ui/Button.svelte";
  import Card from "../../ui/Card.svelte";
  import { Tail } from "./tail.svelte.ts";

  const { name }: { name: string } = $props();
  const tail = new Tail(() => name);
  const clock = new Intl.DateTimeFormat(undefined, { timeStyle: "medium", hourCycle: "h23" });

  let filter = $state("");
  let isAtEnd = $state(true);
  const lines = $derived(
    tail.lines?.filter(({ text }) => text.toLowerCase().includes(filter.toLowerCase())),
  );

  function notice({ currentTarget: view }: { currentTarget: HTMLElement }) {
    isAtEnd = view.scrollHeight - view.scrollTop - view.clientHeight < 24;
  }

  function followEnd(view: HTMLElement) {
    if (lines && isAtEnd) view.scrollTop = view.scrollHeight;
  }

  function excuse(): string {
    if (lines) return filter ? "No line has that text." : "It has not logged anything yet.";
    if (connection.isLost) return "Bloud is not answering.";
    return tail.hasFailed ? "The log could not be read. Trying again…" : "Loading…";
  }
</script>

<Card
  title="Logs"
  description="The last {MAX_LINES} lines at most. Passwords that Bloud made are left out."
>
  {#snippet actions()}
    <Badge tone={tail.isLive ? "success" : "warning"} dot>
      {tail.isLive ? "Live" : "Connecting"}
    </Badge>
  {/snippet}
  <input type="search" aria-label="Filter the log" placeholder="Filter" bind:value={filter} />
  <div class="frame">
    <!-- svelte-ignore a11y_no_noninteractive_tabindex (it scrolls, so a keyboard has to reach it) -->
    <div
      class="log"
      role="log"
      aria-label="Log"
      aria-live="off"
      tabindex="0"
      onscroll={notice}
      {@attach followEnd}
    >
      {#each lines ?? [] as { id, time, text } (id)}
        <p><time datetime={time} title={time}>{clock.format(Date.parse(time))}</time> {text}</p>
      {:else}
        <p class="excuse muted">{excuse()}</p>
      {/each}
    </div>
    {#if !isAtEnd}
      <div class="jump">
        <Button size="sm" icon="chevron-down" onclick={() => (isAtEnd = true)}>Newest</Button>
      </div>
    {/if}
  </div>
</Card>

<style>
  .frame {
    position: relative;
  }
  .log {
    height: clamp(16rem, 100dvh - 30rem, 40rem);
    padding: var(--space-3);
    overflow-y: auto;
    border-radius: var(--radius);
    background: var(--sunken);
    font: var(--text-xs) / 1.6 var(--font-mono);
  }
  p {
    padding-left: 2ch;
    overflow-wrap: anywhere;
    text-indent: -2ch;
    white-space: pre-wrap;
  }
  time {
    color: var(--accent);
  }
  .excuse {
    display: grid;
    place-items: center;
    height: 100%;
    font: var(--text-sm) var(--font);
  }
  .jump {
    position: absolute;
    right: var(--space-5);
    bottom: var(--space-3);
  }
</style>
