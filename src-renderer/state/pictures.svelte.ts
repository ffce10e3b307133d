import { isAbsolute, join } from '../../src-core/util/path';
import { SvelteMap, SvelteSet } from 'svelte/reactivity';
import { messageOf } from '../../src-core/model/diagnostic';
import { api } from './api';
import { doc } from './document.svelte';

export type PictureState =
  | { status: 'loading' }
  | { status: 'ready'; image: HTMLImageElement }
  | { status: 'absent'; reason: string }
  | { status: 'remote'; host: string };

/** Icons and other pictures by the path or address that the project or the data gives. */
class Pictures {
  #states = new SvelteMap<string, PictureState>();
  #allowedHosts = new SvelteSet<string>();
  /** Not state, as it is written while values are derived. */
  #loads = new Map<string, Promise<void>>();
  #round = $state(0);

  /** Starts to load it. Opening a project is not asking to contact the servers that it names. */
  stateOf(path: string): PictureState {
    const address = addressOf(path);
    const host = hostOf(path);
    if (host !== undefined && !this.#allowedHosts.has(host)) return { status: 'remote', host };
    void this.#round;
    if (!this.#loads.has(address)) this.#loads.set(address, this.#load(address));
    return this.#states.get(address) ?? { status: 'loading' };
  }

  imageOf(path: string): HTMLImageElement | undefined {
    const state = this.stateOf(path);
    return state.status === 'ready' ? state.image : undefined;
  }

  async loaded(path: string): Promise<void> {
    this.stateOf(path);
    await this.#loads.get(addressOf(path));
  }

  allow(host: string): void {
    this.#allowedHosts.add(host);
  }

  /** What is shown stays until it has been read again. */
  reload(): void {
    this.#loads.clear();
    this.#round++;
  }

  async #load(address: string): Promise<void> {
    const state = await decode(address).then(
      (image): PictureState => ({ status: 'ready', image }),
      (error: unknown): PictureState => ({
        status: 'absent',
        reason: error instanceof DOMException ? 'The picture is damaged.' : messageOf(error),
      }),
    );
    const old = this.#states.get(address);
    this.#states.set(address, state);
    if (old?.status === 'ready') URL.revokeObjectURL(old.image.src);
  }
}

async function decode(address: string): Promise<HTMLImageElement> {
  const image = new Image();
  if (address.startsWith('data:')) image.src = address;
  else {
    const { bytes, mediaType } = await api.readPicture(address);
    image.src = URL.createObjectURL(new Blob([bytes.slice()], { type: mediaType }));
  }
  await image.decode();
  return image;
}

function addressOf(path: string): string {
  const isWhole = /^(?:https?:\/\/|data:image\/)/i.test(path) || isAbsolute(path);
  return isWhole ? path : join(doc.origin.baseDir, path);
}

/** Of a web address or a network share. */
function hostOf(path: string): string | undefined {
  if (!/^https?:/i.test(path)) return /^[\\/]{2,}([^\\/]*)/.exec(path)?.[1];
  try {
    return new URL(path).host;
  } catch {
    return undefined;
  }
}

export const pictures = new Pictures();
