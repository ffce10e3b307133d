// GDAL as WebAssembly. It has no network, and of the disk it sees only the files that it is given.
// The package's own wrapper mounts the source's whole folder for writing, so its core is used here.
import { randomUUID } from 'node:crypto';
import { readFileSync, realpathSync } from 'node:fs';
import { basename, dirname, join, posix } from 'node:path';
import { requirePackage } from '../../system/resources';

type Argument = string | number;

interface Runtime {
  ccall(name: string, result: 'number' | 'string', types: string[], values: Argument[]): Argument;
  stringToUTF8(text: string, pointer: number, size: number): void;
  setValue(pointer: number, value: number, type: 'i32'): void;
  NODEFS: unknown;
  FS: {
    mkdirTree(path: string): void;
    mount(kind: unknown, options: { root: string }, path: string): void;
    symlink(target: string, path: string): void;
  };
}

export interface FieldInfo {
  name: string;
  type: string;
  nullable: boolean;
  defaultValue?: string;
}

export interface LayerInfo {
  name: string;
  fidColumnName?: string;
  metadata?: { ''?: { ALIAS_NAME?: string } };
  fields: FieldInfo[];
  geometryFields: { name: string; nullable: boolean }[];
}

export interface RelationshipInfo {
  left_table_name: string;
  right_table_name: string;
  left_table_fields?: string[];
  right_table_fields?: string[];
  mapping_table_name?: string;
  left_mapping_table_fields?: string[];
  right_mapping_table_fields?: string[];
}

/** What `ogrinfo -json` prints. */
export interface DatasetInfo {
  layers: LayerInfo[];
  relationships?: Record<string, RelationshipInfo>;
}

const READ_VECTORS_VERBOSELY = 0x04 | 0x40;

let compiled: Promise<object> | undefined;

/** Node's types leave WebAssembly out. */
declare const WebAssembly: {
  compile(bytes: Uint8Array): Promise<object>;
  instantiate(module: object, imports: object): Promise<object>;
};

/** Each piece of work gets a GDAL of its own, so that its memory and any crash end with it. */
export async function startGdal(settings: Record<string, string>): Promise<Gdal> {
  const core = requirePackage.resolve('gdal3.js/build/package/gdal3WebAssembly.js');
  const locateFile = (name: string): string => join(dirname(core), '../../dist/package', name);
  const module = await (compiled ??= WebAssembly.compile(
    readFileSync(locateFile('gdal3WebAssembly.wasm')),
  ));
  const messages: string[] = [];
  const environment = { PROJ_LIB: '/usr/share/proj', GDAL_DATA: '/usr/share/gdal', ...settings };
  const runtime = await new Promise<Runtime>((resolve, reject) => {
    const create = requirePackage(core) as (options: object) => Promise<Runtime>;
    create({
      locateFile,
      instantiateWasm(imports: object, done: (instance: object) => void) {
        WebAssembly.instantiate(module, imports).then(done).catch(reject);
        return {};
      },
      print() {},
      printErr: (line: string) => messages.push(line),
      preRun: [({ ENV }: { ENV: object }) => Object.assign(ENV, environment)],
    }).then(resolve, reject);
  });
  return new Gdal(runtime, messages);
}

export class Gdal {
  private readonly mounts = new Map<string, string>();

  constructor(
    private readonly runtime: Runtime,
    private readonly messages: string[],
  ) {
    this.call('GDALAllRegister');
  }

  /** GDAL's warnings and errors since the last time. */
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

  /** Returns 0 where the driver cannot open it. */
  open(path: string, driver: string, options: string[]): number {
    const [drivers, given] = [this.list([driver]), this.list(options)];
    return this.call('GDALOpenEx', path, READ_VECTORS_VERBOSELY, drivers, given, 0);
  }

  describe(dataset: number): DatasetInfo {
    const flags = this.list(['-json', '-nocount', '-noextent']);
    const options = this.call('GDALVectorInfoOptionsNew', flags, 0);
    const json = this.runtime.ccall(
      'GDALVectorInfo',
      'string',
      ['number', 'number'],
      [dataset, options],
    );
    return JSON.parse(json as string) as DatasetInfo;
  }

  /** Runs ogr2ogr, and says whether it succeeded. */
  translate(dataset: number, output: string, flags: string[]): boolean {
    const options = this.call('GDALVectorTranslateOptionsNew', this.list(flags), 0);
    const inputs = this.pointers([dataset]);
    const result = options && this.call('GDALVectorTranslate', output, 0, 1, inputs, options, 0);
    if (result) this.close(result);
    return result !== 0;
  }

  close(dataset: number): void {
    this.call('GDALClose', dataset);
  }

  private call(name: string, ...values: Argument[]): number {
    const types = values.map((value) => typeof value);
    return this.runtime.ccall(name, 'number', types, values) as number;
  }

  private list(texts: string[]): number {
    const pointers = texts.map((text) => {
      const size = Buffer.byteLength(text) + 1;
      const pointer = this.call('malloc', size);
      this.runtime.stringToUTF8(text, pointer, size);
      return pointer;
    });
    return this.pointers([...pointers, 0]);
  }

  private pointers(values: number[]): number {
    const start = this.call('malloc', 4 * values.length);
    values.forEach((value, index) => this.runtime.setValue(start + 4 * index, value, 'i32'));
    return start;
  }
}
