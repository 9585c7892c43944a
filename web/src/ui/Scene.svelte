<!-- @component A house among hills, by day in the light theme and by night in the dark one. -->
<script lang="ts">
  const STARS = [
    [455, 40],
    [520, 78],
    [575, 26],
    [742, 34],
    [775, 86],
    [380, 92],
  ] as const;
</script>

<svg viewBox="0 0 800 200" preserveAspectRatio="xMaxYMax slice" aria-hidden="true">
  {#each STARS as [cx, cy] (cx)}<circle class="star" {cx} {cy} r="1.2" />{/each}
  <circle class="glow" cx="690" cy="84" r="46" />
  <circle class="sun" cx="690" cy="84" r="27" />
  <path class="cloud" d="M704 108a10 10 0 0 1 1-20 15 15 0 0 1 29-3 11.5 11.5 0 0 1 4 23z" />
  <path class="cloud" d="M532 66a7 7 0 0 1 1-14 11 11 0 0 1 21-2 8 8 0 0 1 3 16z" />
  <path class="far" d="M0 200c160-2 280-16 400-42s170-38 250-26 110 0 150-12v80z" />
  <path class="middle" d="M200 200c140-6 250-22 340-40s170-14 260 8v32z" />
  <path class="roof" d="M629 116h6v16h-6z" />
  <path class="wall" d="M600 158v-25l20-16 20 16v25z" />
  <path class="eaves" d="M595 136l25-20 25 20" />
  <path class="roof" d="M607 158v-12a4.5 4.5 0 0 1 9 0v12z" />
  <rect class="window" x="623" y="139" width="10" height="10" rx="2" />
  <path
    class="tree"
    d="M662 124q13 20 10 29-2 6-10 6t-10-6q-3-9 10-29zM682 138q9 13 7 19-2 4-7 4t-7-4q-2-6 7-19z"
  />
  <path class="middle" d="M560 160q60-8 140 0v10h-140z" />
  <path class="near" d="M330 200c120-4 200-22 290-20s130 8 180 0v20z" />
</svg>

<style>
  svg {
    position: absolute;
    right: 0;
    bottom: 0;
    height: var(--scene-height, 100%);
    aspect-ratio: 4;
    pointer-events: none;
  }
  .star {
    fill: light-dark(transparent, #f3ece1b0);
  }
  .glow {
    fill: light-dark(#f6b76538, #f3ece110);
  }
  .sun {
    fill: light-dark(var(--sun), #efe4cc);
  }
  .cloud {
    fill: light-dark(#fffaf2, #46506b);
  }
  .far {
    fill: light-dark(#dfd8b4, #2f3a4c);
  }
  .middle {
    fill: light-dark(#bcc99c, #27383d);
  }
  .near {
    fill: light-dark(#99b187, #1f2f2e);
  }
  .tree {
    fill: light-dark(#64886a, #182622);
  }
  .wall {
    fill: light-dark(#fffaf2, #59607a);
  }
  .roof {
    fill: light-dark(#2c5a85, #171d2b);
  }
  .window {
    fill: var(--sun);
  }
  .eaves {
    fill: none;
    stroke: light-dark(#c2644a, #171d2b);
    stroke-width: 5;
    stroke-linecap: round;
    stroke-linejoin: round;
  }
</style>
