// GDAL and PROJ as WebAssembly. They have no network, and of the disk see only what they are shown.
// The package's own wrapper mounts the source's whole folder for writing, so its core is used here.
import { randomUUID } from 'node:crypto';
import { readFileSync, realpathSync } from 'node:fs';
import { basename, dirname, join, posix } from 'node:path';
import { requirePackage } from '../system/resources';

type Argument = string | number;

interface Emscripten {
  ccall(name: string, result: 'number' | 'string', types: string[], values: Argument[]): Argument;
  stringToUTF8(text: string, pointer: number, size: number): void;
  UTF8ToString(pointer: number): string;
  setValue(pointer: number, value: number, type: 'i32'): void;
  /** The views are replaced whenever the memory grows. */
  HEAPU32: Uint32Array;
  HEAPF64: Float64Array;
  NODEFS: unknown;
  FS: {
    mkdirTree(path: string): void;
    mount(kind: unknown, options: { root: string }, path: string): void;
    symlink(target: string, path: string): void;
  };
}

/** Node's types leave WebAssembly out. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: object };
};

export const PROJ_FOLDER = '/usr/share/proj';

let compiled: object | undefined;

export class GdalRuntime {
  protected readonly runtime: Emscripten;
  private readonly messages: string[] = [];
  private readonly mounts = new Map<string, string>();

  /** `settings` are environment variables, which GDAL also takes for configuration options. */
  constructor(settings: Record<string, string>) {
    const core = requirePackage.resolve('gdal3.js/build/package/gdal3WebAssembly.js');
    const locateFile = (name: string): string => join(dirname(core), '../../dist/package', name);
    const module = (compiled ??= new WebAssembly.Module(
      readFileSync(locateFile('gdal3WebAssembly.wasm')),
    ));
    const environment = { PROJ_DATA: PROJ_FOLDER, GDAL_DATA: '/usr/share/gdal', ...settings };
    const options = {
      locateFile,
      getPreloadedPackage: (path: string) => readFileSync(path).buffer,
      instantiateWasm(imports: object, done: (instance: object) => void) {
        const instance = new WebAssembly.Instance(module, imports);
        done(instance);
        return instance.exports;
      },
      print() {},
      printErr: (line: string) => this.messages.push(line),
      preRun: [({ ENV }: { ENV: object }) => Object.assign(ENV, environment)],
    };
    // With nothing left to wait for, Emscripten starts at once and adds its functions to `options`.
    (requirePackage(core) as (options: object) => unknown)(options);
    this.runtime = options as unknown as Emscripten;
  }

  /** The warnings and errors since the last time. */
  takeMessages(): string[] {
    return this.messages.splice(0);
  }

  /** Shows a file under another path. Whatever GDAL writes beside it stays in memory. */
  show(file: string, path: string): void {
    const real = realpathSync(file);
    this.runtime.FS.mkdirTree(posix.dirname(path));
    this.runtime.FS.symlink(`${this.mount(dirname(real))}/${basename(real)}`, path);
  }

  /** Returns the path that GDAL knows a folder by. */
  mount(folder: string): string {
    if (!this.mounts.has(folder)) {
      const path = `/disk/${randomUUID()}`;
      this.runtime.FS.mkdirTree(path);
      this.runtime.FS.mount(this.runtime.NODEFS, { root: folder }, path);
      this.mounts.set(folder, path);
    }
    return this.mounts.get(folder)!;
  }

  protected call(name: string, ...values: Argument[]): number {
    const types = values.map((value) => typeof value);
    return this.runtime.ccall(name, 'number', types, values) as number;
  }

  /** Copies a text to the heap. `call` puts texts on the stack, which a long one overflows. */
  protected allocate(text: string): number {
    const size = Buffer.byteLength(text) + 1;
    const pointer = this.call('malloc', size);
    this.runtime.stringToUTF8(text, pointer, size);
    return pointer;
  }
}
