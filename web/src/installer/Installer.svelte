<!-- @component The installer's page. It asks once a second how far the machine has come. -->
<script lang="ts">
  import { onMount } from "svelte";
  import Notice from "../ui/Notice.svelte";
  import Sheet from "../ui/Sheet.svelte";
  import { look, type Progress } from "./api.ts";
  import Choose from "./Choose.svelte";
  import Installing from "./Installing.svelte";
  import Restart from "./Restart.svelte";

  const STEPS = ["Disk", "Install", "Restart"];
  const SCREENS = {
    choose: {
      step: 0,
      title: "Install Bloud",
      lead: "Choose the disk that Bloud and your apps will live on.",
    },
    running: {
      step: 1,
      title: "Installing",
      lead: "Leave the machine on. You can close this page and come back.",
    },
    failed: { step: 1, title: "The installation failed", lead: "No other disk was touched." },
    installed: { step: 2, title: "Bloud is installed", lead: "One restart, and it is yours." },
    restarting: { step: 2, title: "Restarting", lead: "This page goes on when Bloud is up." },
  };

  let progress = $state<Progress | null>();
  let isSilent = $state(false);
  let isChoosingAgain = $state(false);
  /** The machine was to start from its disk, and the installer answers again. */
  let hasComeBack = $state(false);
  const screen = $derived(
    !progress || (isChoosingAgain && progress.state === "failed") ? "choose" : progress.state,
  );
  const { step, title, lead } = $derived(SCREENS[screen]);

  async function refresh() {
    const answer = await look();
    isSilent = answer === "nobody";
    if (answer === "bloud") location.replace("/setup");
    if (typeof answer === "string") return;
    hasComeBack ||= step === 2 && !answer.progress;
    progress = answer.progress;
  }

  async function started() {
    await refresh();
    isChoosingAgain = hasComeBack = false;
  }

  onMount(async () => {
    for (;;) {
      await refresh();
      await new Promise((resolve) => setTimeout(resolve, 1000));
    }
  });
</script>

{#if progress !== undefined || isSilent}
  <main>
    <Sheet steps={STEPS} {step} {title} {lead} takesFocus={step > 0}>
      {#if isSilent && step < 2}
        <Notice tone="warning">The machine is not answering. This page keeps trying.</Notice>
      {/if}
      {#if !progress || screen === "choose"}
        {#if hasComeBack}
          <Notice tone="warning" title="The machine started the installer again">
            Bloud is already on its disk. Take the USB drive out, and turn the machine off and on.
          </Notice>
        {/if}
        <Choose onstarted={started} />
      {:else if step === 1}
        <Installing {progress} onagain={() => (isChoosingAgain = true)} />
      {:else}
        <Restart bind:progress />
      {/if}
    </Sheet>
  </main>
{/if}
