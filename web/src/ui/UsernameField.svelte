<!-- @component A new account's username. -->
<script lang="ts">
  import Field from "./Field.svelte";

  let { value = $bindable(), isOwn = false }: { value: string; isOwn?: boolean } = $props();
</script>

<Field
  label="Username"
  name="username"
  hint="3 to 30 letters, digits or underscores. It cannot be changed."
  required
  pattern={"\\w{3,30}"}
  autocomplete={isOwn ? "username" : "off"}
  autocapitalize="none"
  spellcheck="false"
  bind:value
/>
