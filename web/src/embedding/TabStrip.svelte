<!-- @component The tabs of the open apps, above every page. -->
<script lang="ts">
</script>
