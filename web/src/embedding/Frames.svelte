<!-- @component The open apps' frames. It stays mounted, and is shown under /apps/. -->
<script lang="ts">
</script>

<p class="muted">Frames are not built yet.</p>
