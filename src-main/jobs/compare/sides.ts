// What can stand on either side of a comparison.
import { dirname, parse } from 'node:path';
import { addLayers } from '../../../src-core/data/infer';
import type { JobContext } from '../../../src-core/api/jobs';
import { hasErrors } from '../../../src-core/model/diagnostic';
import { InputError } from '../../../src-core/util/input-error';
import { addDesign } from '../../../src-core/editing/edits/merge';
import { emptyProject } from '../../../src-core/editing/edits/project';
import { parseProject } from '../../../src-core/model/file/parse';
import type { Project, Source } from '../../../src-core/model/project';
import { isProjectFile } from '../../sources/project-file';
import { isInDatabase } from '../../databases/store/sources';
import { readTextFile } from '../../system/text-file';
import { scan } from '../scan';

export interface DesignSide {
  project: Project;
  baseDir: string;
  /** Inferred from rows, rather than written as a whole design. */
  isData?: boolean;
}

/** A source is read only if it has to be: a database is asked about the other side's types. */
export type Side = DesignSide | { source: Source };

/** The address that a design could have been published to. */
export function databaseOf(side: Side): string | undefined {
  if (!('source' in side)) return undefined;
  const { connection, path, layer } = side.source;
  if (isInDatabase(side.source)) return connection;
  return layer === undefined && /\.gpkg$/i.test(path ?? '') ? path : undefined;
}

export async function designOf(side: Side, context: JobContext): Promise<DesignSide> {
  if (!('source' in side)) return side;
  const { source } = side;
  if (isInDatabase(source)) return { project: await designIn(source), baseDir: '', isData: true };
  if (source.path !== undefined && (await isProjectFile(source.path))) {
    const { project, diagnostics } = parseProject(await readTextFile(source.path));
    if (!project) throw new InputError(`${source.path}: ${diagnostics[0]?.message}`);
    return { project, baseDir: dirname(source.path) };
  }

  const { layers, designs, diagnostics } = await scan(
    { sources: [source], sampleRows: 0 },
    context,
  );
  if (hasErrors(diagnostics) || layers.length + designs.length === 0) {
    const causes = diagnostics.map(({ message }) => message).join('\n');
    throw new InputError(causes || `${source.path ?? source.url} holds no layers.`);
  }
  const name = parse(source.path ?? source.url ?? '').name || 'data';
  let { project } = addLayers(emptyProject(name), layers, undefined);
  for (const design of designs) project = addDesign(project, design, {}).project;
  return { project, baseDir: '', isData: designs.length === 0 };
}

async function designIn({ connection, layer }: Source): Promise<Project> {
  const { withDatabase } = await import('../../databases/registry');
  const { readRecordedDesign } = await import('../../databases/schema/design-record');
  const { designOfTables } = await import('../../databases/schema/published-design');
  return withDatabase(connection!, async (database) => {
    const tables = await database.catalog.tables(layer === undefined ? undefined : [layer]);
    return designOfTables(tables, await readRecordedDesign(database));
  });
}
