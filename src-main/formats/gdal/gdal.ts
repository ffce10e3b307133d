// GDAL's vector functions: https://gdal.org/en/stable/api/gdal_utils.html
import { GdalRuntime } from '../../crs/gdal-runtime';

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

/** What `ogrinfo -json` prints. */
export interface DatasetInfo {
  layers: LayerInfo[];
}

const VECTORS_VERBOSELY = 0x04 | 0x40;
const FOR_UPDATE = 0x01;

/** Each piece of work gets a GDAL of its own, so that its memory and any crash end with it. */
export async function startGdal(settings: Record<string, string>): Promise<Gdal> {
  return new Gdal(settings);
}

export class Gdal extends GdalRuntime {
  constructor(settings: Record<string, string>) {
    super(settings);
    this.call('GDALAllRegister');
  }

  /** Returns 0 where the driver cannot open it. */
  open(path: string, driver: string, options: string[], { update = false } = {}): number {
    const [drivers, given] = [this.list([driver]), this.list(options)];
    const mode = VECTORS_VERBOSELY | (update ? FOR_UPDATE : 0);
    return this.call('GDALOpenEx', path, mode, drivers, given, 0);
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

  /** Runs a statement in the SQLite dialect. A failure is among the messages. */
  execute(dataset: number, sql: string): void {
    const flags = this.list(['-q', '-dialect', 'SQLITE', '-sql', sql]);
    this.call('GDALVectorInfo', dataset, this.call('GDALVectorInfoOptionsNew', flags, 0));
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

  private list(texts: string[]): number {
    return this.pointers([...texts.map((text) => this.allocate(text)), 0]);
  }

  private pointers(values: number[]): number {
    const start = this.call('malloc', 4 * values.length);
    values.forEach((value, index) => this.runtime.setValue(start + 4 * index, value, 'i32'));
    return start;
  }
}
