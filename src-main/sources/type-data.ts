import type { TypeData } from '../../src-core/data/check';
import { RowReader, type OpenLayer, type ReaderOf } from '../../src-core/data/mapping/reader';
import type { JobContext, TypeInProject } from '../../src-core/api/jobs';
import { typeNamed } from '../../src-core/editing/lookup';
import type { GeometrySpec } from '../../src-core/model/project';
import { absoluteSource } from '../../src-core/model/sources';
import { shapeConverter } from '../pipeline/export/shapes';
import { openLayer } from './open';
import { dataStamp } from './stamp';
import { withoutMapping } from '../../src-core/model/mapped-paths';

/** Other sources read the same for every type, which then share one open layer. */
const MAY_BE_GML = /\.(?:gml|xml|zip)$/i;

/** Does work on the rows of a type, and closes every source that the work opened. */
export function withTypeData<Result>(
  { project, baseDir, typeName }: TypeInProject,
  context: JobContext,
  work: (data: TypeData) => Promise<Result>,
  withoutSource: Result,
): Promise<Result> {
  // A job makes several passes, and its progress should never run backwards.
  let reached = 0;
  const progress = (fraction: number): void =>
    context.progress((reached = Math.max(reached, fraction)));
  return withReaders({ project, baseDir }, async (readerOf) => {
    const reader = await readerOf(typeNamed(project, typeName));
    reader?.layer.store.server?.watch(() => progress(0));
    return reader ? work({ project, reader, readerOf, convertShapes, progress }) : withoutSource;
  });
}

const convertShapes: NonNullable<TypeData['convertShapes']> = ({ type, steps }, name, to) => {
  const step = steps.get(name)!;
  if (step.kind !== 'field') return (column) => column;
  const label = `${type.name}.${name}`;
  // Rules are about two dimensions, and about the kinds of shape that the source has.
  const flat = ({ crs, wkt }: Partial<GeometrySpec> = {}): GeometrySpec => ({
    type: 'Geometry',
    crs,
    wkt,
  });
  const [source, design] = [flat(step.field.geometry), flat(step.property.geometry)];
  const toDesign = shapeConverter({ label, source, design });
  if (!to) return (column) => toDesign.convert(column);
  const stated = (design.crs ?? design.wkt) === undefined ? source : design;
  const onward = shapeConverter({ label, source: stated, design: flat(to) });
  return (column) => onward.convert(toDesign.convert(column));
};

/** Lets work open the rows of any type. Each source is opened once, and closed afterwards. */
export async function withReaders<Result>(
  { project: { connections }, baseDir }: Omit<TypeInProject, 'typeName'>,
  work: (readerOf: ReaderOf) => Promise<Result>,
): Promise<Result> {
  const layers = new Map<string, OpenLayer>();
  const stores: OpenLayer['store'][] = [];
  const readerOf: ReaderOf = async (type) => {
    if (!type.source) return undefined;
    const source = absoluteSource(withoutMapping(type.source), baseDir, connections);
    const isFlat = type.properties.every((one) => one.type !== 'object');
    const readBy = MAY_BE_GML.test(source.path ?? '') ? { xml: type.xml, isFlat } : undefined;
    const stamp = JSON.stringify([source, await dataStamp(source), readBy]);
    if (!layers.has(stamp)) {
      const opened = await openLayer({ ...source, readBy });
      stores.push(opened.store);
      const version = (await opened.store.server?.version()) ?? '';
      const schema = await opened.store.schema(opened.typeName);
      layers.set(stamp, { ...opened, stamp: stamp + version, schema });
    }
    return new RowReader(type, layers.get(stamp)!);
  };

  try {
    return await work(readerOf);
  } finally {
    await Promise.all(stores.map((store) => store.close()));
  }
}
