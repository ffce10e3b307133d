<script lang="ts">
  const { name }: { name: string } = $props();

  /** Names in one model often differ only at the end, so they are cut in the middle. */
  const KEPT_AT_END = 6;
  const characters = $derived([...name]);
  const cut = $derived(characters.length > 2 * KEPT_AT_END ? -KEPT_AT_END : characters.length);
</script>

<span class="name grow">
  <span class="clip">{characters.slice(0, cut).join('')}</span>{characters.slice(cut).join('')}
</span>

<style>
  .name {
    display: flex;
    overflow: hidden;
    white-space: pre;
  }

  .clip {
    white-space: pre;
  }
</style>
