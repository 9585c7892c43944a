<!-- @component Text to take elsewhere, such as a link or a token. -->
<script lang="ts">
  import Button from "./Button.svelte";

  const { text, label }: { text: string; label: string } = $props();
  let code: HTMLElement;
  let isCopied = $state(false);

  async function copy() {
    getSelection()?.selectAllChildren(code);
    try {
      await navigator.clipboard.writeText(text);
      isCopied = true;
    } catch {
      // eslint-disable-next-line @typescript-eslint/no-deprecated -- the only way over plain HTTP
      isCopied = document.execCommand("copy");
    }
    setTimeout(() => (isCopied = false), 2000);
  }
</script>

<div>
  <code bind:this={code}>{text}</code>
  <Button size="sm" icon={isCopied ? "check" : "copy"} label="Copy {label}" onclick={copy} />
  <span class="visually-hidden" role="status">{isCopied ? "Copied" : ""}</span>
</div>

<style>
  div {
    display: flex;
    align-items: start;
    gap: var(--space-3);
    padding: var(--space-2) var(--space-2) var(--space-2) var(--space-4);
    border-radius: var(--radius);
    background: var(--sunken);
  }
  code {
    flex: 1;
    align-self: center;
    overflow-wrap: anywhere;
    white-space: pre-wrap;
  }
</style>
