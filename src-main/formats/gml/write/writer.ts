// Writes GML: https://www.ogc.org/standards/gml/
import { existsSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import type { Column } from '../../../../src-core/data/batch/batch';
import { valueAt } from '../../../../src-core/data/batch/column';
import { designedValueAt, parseJson } from '../../../../src-core/data/mapping/structured';
import { frameOf, locationOf } from '../../../../src-core/formats/gml/document';
import { bodyPrinter, type Scope } from '../../../../src-core/formats/gml/elements';
import { FeatureShapes } from '../../../../src-core/formats/gml/feature-shapes';
import { gfsOf } from '../../../../src-core/formats/gml/gfs';
import type { BoundType, GmlPlan } from '../../../../src-core/formats/gml/target';
import { Misfit } from '../../../../src-core/formats/gml/values';
import {
  allParts,
  localName,
  propertyWithId,
  routeOf,
} from '../../../../src-core/formats/xsd/binding';
import { gmlVersionOf } from '../../../../src-core/formats/xsd/versions';
import type { GeometryColumn } from '../../../../src-core/geometry/column';
import { isAddress } from '../../../../src-core/importing/locate';
import type { ResolvedProperty } from '../../../../src-core/model/resolve';
import { InputError } from '../../../../src-core/util/input-error';
import { basename, isAbsolute, relative, resolve } from '../../../../src-core/util/path';
import { textOf } from '../../../../src-core/values/convert';
import type { Row, Value } from '../../../../src-core/values/value';
import type { OutgoingRows } from '../../../pipeline/export/outgoing-rows';
import { stepOf, type FileWriter, type WriteJob } from '../../../pipeline/export/writer';
import { scratchRoot } from '../../../system/scratch';
import { limitOf } from './limits';
import { srsOf } from './srs';

type Job = WriteJob<GmlPlan>;

export const gmlWriter: FileWriter<GmlPlan> = {
  isText: true,
  rowsFor: ({ features }) =>
    features.map((feature) => ({ type: feature.type, limitOf: (one) => limitOf(one, feature) })),

  async write(job) {
    const { plan, staging, outgoingTables } = job;
    const { schema, features } = plan;
    // Readers look for the schema under the document's own name.
    const schemaFile = `${staging.stem}.xsd`;
    const addresses = new Map<string, string>();
    for (const one of new Set(plan.bindings.map((binding) => binding.schema))) {
      addresses.set(one, schema ? locationOf(schemaFile) : addressOf(one, job));
    }
    const bindings = plan.bindings.map((one) => ({ ...one, schema: addresses.get(one.schema)! }));
    const count = [...outgoingTables.values()].reduce((sum, one) => sum + one.count, 0);
    const { start, end, member } = frameOf(bindings, count);
    const file = staging.create();
    if (schema) staging.create(schemaFile).write(schema.write());
    file.write(start);
    for (const [index, feature] of features.entries()) {
      const outgoing = outgoingTables.get(feature.type.name);
      if (!outgoing) continue;
      if (schema) reportLooseRelations(feature, job);
      const write = (text: string): void =>
        file.write(`  <${member}>\n    ${text}\n  </${member}>\n`);
      await writeFeatures(feature, outgoing, job, write, stepOf(job, index, features.length));
    }
    file.write(end);
    // GDAL ignores a .gfs file that is older than its document.
    file.close();
    if (!schema) return;
    const written = schema.features.filter(({ type }) => features.some((one) => one.type === type));
    const gfs = gfsOf(written, (crs) => {
      // Here GDAL takes the older spelling for an address to fetch.
      const { name } = srsOf(crs, schema.version);
      return name?.startsWith('urn:') ? name : crs;
    });
    staging.create(`${staging.stem}.gfs`).write(gfs);
  },
};

/** Where the original XSD is, seen from the document. */
function addressOf(schema: string, { baseDir, staging, report }: Job): string {
  if (isAddress(schema)) return schema;
  const file = resolve(baseDir, schema);
  if (!existsSync(file) || file.startsWith(scratchRoot())) {
    const message = `The original XSD is no longer at ${schema}, so the document points to ${basename(file)} beside it. Put a copy there, or correct xml.schema.`;
    report({ code: 'missing-attachment', severity: 'warning', message, path: '' });
    return locationOf(basename(file));
  }
  const path = relative(staging.folder, file);
  // What goes to stdout is written to a scratch folder first, and has no place of its own.
  const isPlaceless = isAbsolute(path) || staging.folder.startsWith(scratchRoot());
  return isPlaceless ? pathToFileURL(file).href : locationOf(path);
}

async function writeFeatures(
  { type, binding }: BoundType,
  outgoing: OutgoingRows,
  job: Job,
  write: (feature: string) => void,
  onProgress: (fraction: number) => void,
): Promise<void> {
  const { element } = binding;
  const version = gmlVersionOf(binding);
  const idName = version.id === '2' ? 'fid' : 'gml:id';
  const idPart = binding.parts.find(({ path }) => path === `@${idName}`);
  const idProperty = propertyWithId(type.properties, idPart?.property);
  const onUnknown = unknownReporter(job);
  const printBody = bodyPrinter(
    binding.parts.filter((part) => part !== idPart),
    { properties: type.properties, isNested: false, indent: '    ', onUnknown },
  );
  const shapes = new FeatureShapes(version, (crs) => srsOf(crs, version));
  const shapeParts = allParts(binding.parts)
    .filter(({ shape }) => shape)
    .map((part) => {
      const property = propertyWithId(type.properties, part.property);
      shapes.declare(part, property && crsOf(property, outgoing));
      return { part, property, more: propertyWithId(type.properties, part.moreShapes) };
    });
  const values = type.properties.filter((property) => property.type !== 'geometry');
  const stem = localName(element);
  const row: Row = Object.fromEntries(values.map(({ name }) => [name, null]));

  for await (const batch of outgoing.batches({ onProgress })) {
    const columnOf = (property?: ResolvedProperty): Column | undefined =>
      property && batch.columns.get(property.name);
    const columns = values.map((property) => columnOf(property)!);
    for (let index = 0; index < batch.length; index++) {
      for (let at = 0; at < values.length; at++) {
        row[values[at]!.name] = designedValueAt(values[at]!, columns[at]!, index);
      }
      for (const { part, property, more } of shapeParts) {
        const column = columnOf(property) as GeometryColumn | undefined;
        shapes.fill(part, column, index, listAt(columnOf(more), index));
      }
      const number = batch.rows[index]! + 1;
      // An id ends in .row for a feature and in .row-n for a shape, so no name can make two alike.
      shapes.start(`${stem}.${number}`);
      const id = textOf((idProperty && row[idProperty.name]) ?? `${stem}.${number}`);
      try {
        write(`<${element} ${idName}="${id}"${printBody(row, shapes)}</${element}>`);
        shapes.finish();
      } catch (error) {
        // The limits have seen every value, but neither the absence of one nor several together.
        if (!(error instanceof Misfit)) throw error;
        const subject = error.property ?? 'the feature';
        throw new InputError(`${type.name}, row ${number}: ${subject} ${error.message}.`);
      }
    }
  }
}

function listAt(column: Column | undefined, index: number): Value {
  const value = column ? valueAt(column, index) : null;
  return typeof value === 'string' ? (parseJson(value) ?? null) : null;
}

/** An XSD states no CRS. Where the design has none either, the shapes stay in that of the source. */
function crsOf({ name, geometry }: ResolvedProperty, { reader }: OutgoingRows): string | undefined {
  const step = reader.steps.get(name);
  if ((geometry?.crs ?? geometry?.wkt) !== undefined) return geometry?.crs;
  return step?.kind === 'field' ? step.field.geometry?.crs : undefined;
}

function unknownReporter({ report }: Job): Scope['onUnknown'] {
  const told = new Set<unknown>();
  return ({ name, path }, attribute) => {
    if (told.has(attribute)) return;
    told.add(attribute);
    const message =
      `The XSD demands a ${routeOf(attribute).attribute} for ${name}, and rows without one get ` +
      `"${attribute.limits?.values?.[0] ?? 'unknown'}". Fill ${attribute.property}, for example with a constant.`;
    report({ code: 'attribute-assumed', severity: 'warning', message, path });
  };
}

function reportLooseRelations({ type }: BoundType, job: Job): void {
  for (const { name, path, references } of type.properties) {
    const target = job.plan.features.find((one) => one.type.name === references?.featureType);
    if (!target || job.outgoingTables.has(target.type.name)) continue;
    const message =
      `${type.name}.${name} points to ${target.type.name}, which has no rows. ` +
      'The document is not valid until that type has a source.';
    job.report({ code: 'dangling-relation', severity: 'warning', message, path });
  }
}
