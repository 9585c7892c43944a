<!-- @component Queues a backup or a drill. Neither changes anything, so there is no plan to show. -->
<script lang="ts">
  import type { Snippet } from "svelte";
  import { Action } from "../../api/action.svelte.ts";
  import type { Schema } from "../../api/types.ts";
  import { queue } from "../../operations/queue.svelte.ts";
  import Button from "../../ui/Button.svelte";
  import type { IconName } from "../../ui/icons.ts";
  import { toast } from "../../ui/toast.svelte.ts";

  interface Props {
    request: Schema<"Request">;
    variant?: "primary" | "quiet";
    size?: "sm" | "md";
    icon?: IconName;
    disabled?: boolean;
    "aria-label"?: string;
    children: Snippet;
  }

  const { request, size = "sm", children, ...looks }: Props = $props();
  const work = new Action(toast.error);

  const keyOf = ({ action, apps, snapshot }: Schema<"Request">) => [action, apps, snapshot].join();
  const isQueued = $derived(queue.pending.some((one) => keyOf(one.request) === keyOf(request)));
</script>

<Button
  {...looks}
  {size}
  busy={work.isBusy || isQueued}
  onclick={() => work.run(() => queue.submit(request))}
>
  {@render children()}
</Button>
