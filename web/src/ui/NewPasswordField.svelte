<!-- @component A password to set. It can be shown, in place of being typed twice. -->
<script lang="ts">
  import Button from "./Button.svelte";
  import Field from "./Field.svelte";

  let { label = "Password", value = $bindable() }: { label?: string; value: string } = $props();
  let isShown = $state(false);
</script>

<div class="password">
  <Field
    {label}
    name="password"
    type={isShown ? "text" : "password"}
    hint="8 characters or more."
    required
    minlength={8}
    autocomplete="new-password"
    autocapitalize="none"
    spellcheck="false"
    bind:value
  />
  <span>
    <Button
      variant="quiet"
      size="sm"
      icon={isShown ? "eye-off" : "eye"}
      label={isShown ? "Hide what is typed" : "Show what is typed"}
      onclick={() => (isShown = !isShown)}
    />
  </span>
</div>

<style>
  .password {
    position: relative;
  }
  .password :global(input) {
    padding-right: 2.75rem;
  }
  span {
    position: absolute;
    top: 1.9375rem;
    right: var(--space-1);
  }
</style>
