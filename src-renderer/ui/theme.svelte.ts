import { MediaQuery } from 'svelte/reactivity';

const STORAGE_KEY = 'theme';

/** Follows the system until the user chooses otherwise. */
class Theme {
  #system = new MediaQuery('(prefers-color-scheme: dark)');
  #chosen = $state(localStorage.getItem(STORAGE_KEY));

  dark = $derived(this.#chosen ? this.#chosen === 'dark' : this.#system.current);

  toggle(): void {
    const dark = !this.dark;
    this.#chosen = dark === this.#system.current ? null : dark ? 'dark' : 'light';
    if (this.#chosen) localStorage.setItem(STORAGE_KEY, this.#chosen);
    else localStorage.removeItem(STORAGE_KEY);
  }
}

export const theme = new Theme();
