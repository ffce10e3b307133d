// How calls travel between the window and the main process. Both shells use the same frames, so
// they behave alike: the length of the JSON, the JSON, then the bytes that it refers to.
import { createBirpc, type BirpcReturn } from 'birpc';
import { PasswordNeeded } from './publishing';

export interface Channel {
  send(frame: Uint8Array<ArrayBuffer>): void;
  listen(listener: (frame: Uint8Array) => void): void;
}

/** Starts a string that stands for a value which JSON lacks. The next letter says which. */
const MARK = '\0';
const HEADER_BYTES = 4;

export function encodeFrame(message: unknown): Uint8Array<ArrayBuffer> {
  const blobs: Uint8Array[] = [];
  let blobBytes = 0;

  function replacer(this: Record<string, unknown>, key: string, value: unknown): unknown {
    const original = this[key];
    if (original instanceof Uint8Array) {
      blobs.push(original);
      blobBytes += original.length;
      return `${MARK}b${blobBytes - original.length},${blobBytes}`;
    }
    if (value instanceof Error) {
      const address = value instanceof PasswordNeeded ? [value.address] : [];
      return `${MARK}e${JSON.stringify([value.name, value.message, ...address])}`;
    }
    if (typeof value === 'bigint') return `${MARK}i${value}`;
    if (typeof value === 'number' && !Number.isFinite(value)) return `${MARK}n${value}`;
    if (typeof value === 'string' && value.startsWith(MARK)) return `${MARK}s${value}`;
    return value === undefined && Array.isArray(this) ? `${MARK}u` : value;
  }

  const json = new TextEncoder().encode(JSON.stringify(message, replacer));
  const frame = new Uint8Array(HEADER_BYTES + json.length + blobBytes);
  new DataView(frame.buffer).setUint32(0, json.length);
  let offset = HEADER_BYTES;
  for (const part of [json, ...blobs]) {
    frame.set(part, offset);
    offset += part.length;
  }
  return frame;
}

export function decodeFrame(frame: Uint8Array): unknown {
  const jsonLength = new DataView(frame.buffer, frame.byteOffset, frame.length).getUint32(0);
  const json = new TextDecoder().decode(frame.subarray(HEADER_BYTES, HEADER_BYTES + jsonLength));
  const blobs = frame.subarray(HEADER_BYTES + jsonLength);
  if (!json.includes('"\\u0000')) return JSON.parse(json);
  return JSON.parse(json, (_key, value: unknown) =>
    typeof value === 'string' && value.startsWith(MARK) ? revive(value, blobs) : value,
  );
}

function revive(marked: string, blobs: Uint8Array): unknown {
  const text = marked.slice(2);
  switch (marked[1]) {
    case 'b':
      return new Uint8Array(blobs.subarray(...text.split(',').map(Number)));
    case 'e': {
      const [name, message, address] = JSON.parse(text) as [string, string, string?];
      if (address !== undefined) return new PasswordNeeded(message, address);
      return Object.assign(new Error(message), { name });
    }
    case 'i':
      return BigInt(text);
    case 'n':
      return Number(text);
    case 's':
      return text;
    default:
      return undefined;
  }
}

/** Offers the own methods of `local` to the other side, and returns that side's. */
export function openLink<Remote extends object, Local extends object>(
  local: Local,
  channel: Channel,
  eventNames: (keyof Remote)[] = [],
): BirpcReturn<Remote, Local> {
  return createBirpc<Remote, Local>(local, {
    post: (frame: Uint8Array<ArrayBuffer>) => channel.send(frame),
    on: (listener) =>
      channel.listen((frame) => {
        // A frame that makes no sense has no caller to answer.
        Promise.resolve(listener(frame)).catch(() => undefined);
      }),
    serialize: encodeFrame,
    deserialize: decodeFrame,
    resolver: (name, method) => (Object.hasOwn(local, name) ? method : undefined),
    bind: 'functions',
    timeout: -1,
    eventNames,
  });
}
