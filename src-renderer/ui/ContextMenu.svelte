<script lang="ts">
  import type { MenuItem } from './Menu.svelte';
  import MenuPopup from './MenuPopup.svelte';

  let popup: MenuPopup;
  let items = $state.raw<MenuItem[]>([]);
  let place = { x: 0, y: 0 };

  /** Call it from a contextmenu event, which the menu key and Shift+F10 also send. */
  export function show(event: MouseEvent, offered: MenuItem[]): void {
    event.preventDefault();
    items = offered;
    place = { x: event.clientX, y: event.clientY };
    // Linux and macOS send the event while the button is down, and its release would close a popover.
    if (event.buttons === 0) popup.show();
    else addEventListener('pointerup', () => setTimeout(() => popup.show()), { once: true });
  }
</script>

<MenuPopup bind:this={popup} {items} place={() => place} />
