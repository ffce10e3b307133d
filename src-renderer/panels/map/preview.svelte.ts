const STORAGE_KEY = 'base-map';

export interface OnlineMap {
  /** With {z}, {x} and {y}. */
  url: string;
  attribution: string;
  shown: boolean;
}

/** How the user looks at the map. None of it is part of the project. */
class Preview {
  /** The scale denominator, while the map is shown. */
  scale = $state<number>();
  tilted = $state(false);
  marksUndrawn = $state(false);
  /** Where the time slider of a type stands. Without it, features of all times are drawn. */
  time = $state.raw<{ typePath: string; at: number }>();
  /** Why some tiles are missing. */
  failure = $state<string>();

  #online = $state.raw(storedOnlineMap());

  get online(): OnlineMap {
    return this.#online;
  }

  set online(chosen: OnlineMap) {
    this.#online = chosen;
    this.failure = undefined;
    localStorage.setItem(STORAGE_KEY, JSON.stringify(chosen));
  }
}

function storedOnlineMap(): OnlineMap {
  const none = { url: '', attribution: '', shown: false };
  try {
    return { ...none, ...(JSON.parse(localStorage.getItem(STORAGE_KEY) ?? '{}') as object) };
  } catch {
    return none;
  }
}

export const preview = new Preview();
