<script lang="ts">
  const { size = 34 }: { size?: number } = $props();
</script>

<img src="{import.meta.env.BASE_URL}icon.svg" alt="" width={size} height={size} />
