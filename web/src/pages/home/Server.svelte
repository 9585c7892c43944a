<!-- @component For admins: how full the machine is, and the apps that serve other apps. -->
<script lang="ts">
  import { api, data } from "../../api/client.ts";
  import { sentence } from "../../api/errors.ts";
  import { resource } from "../../api/resource.svelte.ts";
  import { installedApps } from "../../api/session.svelte.ts";
  import type { Schema } from "../../api/types.ts";
  import AppIcon from "../../ui/AppIcon.svelte";
  import Card from "../../ui/Card.svelte";
  import { bytes, plural } from "../../ui/format.ts";
  import Icon from "../../ui/Icon.svelte";
  import Loaded from "../../ui/Loaded.svelte";
  import Meter from "../../ui/Meter.svelte";
  import Notice from "../../ui/Notice.svelte";
  import StateBadge from "../../ui/StateBadge.svelte";

  const NEARLY_FULL = 0.9;

  const usage = resource(() => data(api.GET("/api/system/usage")), { everyMs: 5000 });
  const health = resource(() => data(api.GET("/api/health")));
  const services = $derived(installedApps.value?.filter((app) => app.isSystem) ?? []);

  const share = (used: number, total: number) => ({
    fraction: used / total,
    figure: bytes(used),
    rest: `of ${bytes(total)}`,
  });

  function gauges(now: Schema<"Usage">) {
    return [
      {
        label: "Processor",
        icon: "cpu",
        fraction: now.cpuPercent / 100,
        figure: `${Math.round(now.cpuPercent)}%`,
        rest: `of ${plural(now.cores, "core")}`,
      },
      { label: "Memory", icon: "memory", ...share(now.memoryUsedBytes, now.memoryBytes) },
      { label: "Storage", icon: "storage", ...share(now.diskUsedBytes, now.diskBytes) },
    ] as const;
  }
</script>

<section class="stack" aria-labelledby="server">
  <h2 id="server">This server</h2>
  {#each health.value?.missing ?? [] as lack (lack)}
    <Notice tone="danger" title="Apps cannot run here">{sentence(lack)}</Notice>
  {/each}
  <Card>
    <Loaded resource={usage}>
      {#snippet children(now: Schema<"Usage">)}
        <div class="gauges">
          {#each gauges(now) as { label, icon, fraction, figure, rest } (label)}
            <div class="gauge">
              <p class="label muted small"><Icon name={icon} size={18} />{label}</p>
              <p><strong>{figure}</strong> <span class="muted small">{rest}</span></p>
              <Meter {label} {fraction} tone={fraction > NEARLY_FULL ? "warning" : "accent"} />
            </div>
          {/each}
        </div>
      {/snippet}
    </Loaded>
    {#if services.length > 0}
      <div class="services row">
        <span class="muted small">Behind the scenes</span>
        {#each services as app (app.name)}
          <a href="/manage/{app.name}">
            <AppIcon {app} size={22} />{app.displayName}
            {#if app.state !== "running"}<StateBadge state={app.state} />{/if}
          </a>
        {/each}
      </div>
    {/if}
  </Card>
</section>

<style>
  .gauges {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(11rem, 1fr));
    gap: var(--space-4) var(--space-6);
  }
  .gauge {
    display: grid;
    grid-template-columns: 1fr auto;
    align-items: center;
    gap: var(--space-2);
    font-variant-numeric: tabular-nums;
  }
  .gauge > :global(:last-child) {
    grid-column: 1 / -1;
  }
  .label {
    display: flex;
    align-items: center;
    gap: 0.4rem;
  }
  @media (width >= 30rem) {
    .gauge {
      grid-template-columns: 1fr;
    }
    strong {
      font: 650 1.5rem/1.2 var(--font-display);
      letter-spacing: -0.02em;
    }
  }
  .services {
    margin-top: var(--space-2);
    padding-top: var(--space-4);
    border-top: 1px solid var(--line);
  }
  .services > span {
    margin-right: auto;
  }
  @media (width < 30rem) {
    .services > span {
      width: 100%;
    }
  }
  a {
    display: inline-flex;
    align-items: center;
    gap: var(--space-2);
    padding: 0.375rem var(--space-3) 0.375rem 0.375rem;
    border-radius: var(--radius);
    background: var(--paper);
    color: inherit;
    font-size: var(--text-sm);
    font-weight: 550;
    text-decoration: none;
  }
  a:hover {
    background: var(--sunken);
  }
</style>
