// Publishes to a GeoPackage, the target that needs no server. All of it is one transaction.
import type { NumberColumn } from '../../../../src-core/data/batch/batch';
import type { SqlPlan, SqlTable } from '../../../../src-core/sql/plan/plan';
import { oneLine } from '../../../../src-core/sql/syntax/standard';
import type { Migration, MigrationOptions, Step } from '../../../../src-core/sql/migrate/migration';
import { idOf } from '../../../../src-core/editing/lookup';
import { absoluteSource } from '../../../../src-core/model/sources';
import type { OutgoingRows, Limit, RowRequest } from '../../../pipeline/export/outgoing-rows';
import { FILE } from '../../../pipeline/sqlite';
import { quoteName } from '../../../../src-core/util/quote';
import type { LoadOrder, OpenDriver, PublishDriver } from '../../../pipeline/publish/driver';
import { RowsToLoad } from '../../../pipeline/publish/load/rows-to-load';
import { load } from '../../../pipeline/publish/load/loader';
import { Actions } from './actions';
import { GeoPackageCatalog } from './catalog';
import { existingLayers, outlineOf, recordLayer, type LiveLayer } from './existing';
import { TargetFile } from './file';
import { LayerLoader } from './loader';
import { migrateLayers } from './migrate';
import { planLayers, type Layer } from './plan';
import { requireRelations } from './relations';

export const open: OpenDriver = async (path) => new GeopackageDriver(await TargetFile.open(path));

/** SQLite would store it as no value. */
const isNumber: Limit = (values, index) =>
  Number.isNaN((values as NumberColumn).values[index])
    ? 'is NaN, which a GeoPackage cannot store'
    : undefined;

class GeopackageDriver implements PublishDriver {
  readonly supportsTransactionalDdl = true;
  readonly plan = planLayers;
  private readonly actions = new Actions();
  private readonly catalog: GeoPackageCatalog;
  private live: LiveLayer[] = [];
  private wanted: Layer[] = [];

  constructor(private readonly file: TargetFile) {
    this.catalog = new GeoPackageCatalog(file);
  }

  async existing(wanted: SqlPlan): Promise<SqlPlan> {
    this.wanted = wanted.tables as Layer[];
    const plan = existingLayers(this.file.reader, this.wanted);
    this.live = plan.tables as LiveLayer[];
    return plan;
  }

  originOf({ type: { source, ...type } }: SqlTable, baseDir: string): string | undefined {
    const path = source && absoluteSource(source, baseDir).path;
    if (!path || !this.file.is(path)) return undefined;
    // The source still has the older name of a table that was renamed since.
    const own = this.live.find((layer) => idOf(layer.type) === idOf(type));
    return (
      this.file.reader?.tableNamed(source.layer ?? '') ?? own?.name ?? this.live[0]?.name ?? '?'
    );
  }

  migrate(older: SqlPlan, newer: SqlPlan, options: MigrationOptions): Migration {
    const { file, catalog, actions } = this;
    return migrateLayers(older, newer, options, { file, catalog, actions });
  }

  script(steps: Step[]): string {
    const lines = steps.flatMap(({ message, sql }) => [
      `-- ${oneLine(message)}`,
      ...sql.map((one) => `${one};`),
    ]);
    const remark =
      '-- Publishing also converts values, and keeps the spatial index and the catalogue up to date.';
    return steps.length > 0 ? [remark, 'BEGIN;', ...lines, 'COMMIT;', ''].join('\n') : '';
  }

  async hasRows({ name }: SqlTable): Promise<boolean> {
    return this.file.reader!.values(`SELECT 1 FROM ${FILE}.${quoteName(name)} LIMIT 1`).length > 0;
  }

  count(query: string): Promise<number> {
    return this.actions.count(query);
  }

  isRecorded({ tables }: SqlPlan): boolean {
    const recorded = new Set(this.live.map((layer) => layer.recorded));
    return tables.every((layer) => recorded.has(outlineOf(layer as Layer)));
  }

  rowRequest({ type }: SqlTable): RowRequest {
    return {
      type,
      leavesGenerated: true,
      limitOf: (property) =>
        property.type.startsWith('float') && !property.list ? isNumber : undefined,
    };
  }

  begin(): Promise<void> {
    return this.file.begin();
  }

  apply(step: Step): Promise<void> {
    return this.file.plainly(() => this.actions.apply(step));
  }

  empty(tables: SqlTable[]): Promise<void> {
    return this.file.plainly(() => {
      for (const part of (tables as Layer[]).flatMap(({ parts }) => parts)) {
        this.catalog.open(part);
        this.file.db.exec(`DELETE FROM ${FILE}.${quoteName(part.name)}`);
      }
    });
  }

  load(table: SqlTable, outgoing: OutgoingRows, order: LoadOrder): Promise<number> {
    return this.file.plainly(() => {
      const layer = table as Layer;
      const toLoad = new RowsToLoad(layer, outgoing, order);
      for (const part of layer.parts) this.catalog.open(part);
      return load(toLoad, new LayerLoader(this.file, layer, toLoad), order);
    });
  }

  record({ tables }: SqlPlan): Promise<void> {
    const { file } = this;
    return file.plainly(() =>
      tables.forEach((one) => recordLayer(file.db, file.reader!, one as Layer)),
    );
  }

  async commit(): Promise<void> {
    await this.file.plainly(() => {
      const changed = this.catalog.finish(this.wanted.flatMap(({ parts }) => parts));
      requireRelations(this.file.reader!, changed);
    });
    await this.file.commit();
  }

  async rollback(): Promise<Step[]> {
    // What cannot be undone now is undone from the journal by whoever opens the file next.
    await this.close().catch(() => undefined);
    return [];
  }

  close(): Promise<void> {
    return this.file.close();
  }
}
