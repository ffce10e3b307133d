import type { Column } from '../../../../src-core/data/batch/batch';
import { designedValueAt } from '../../../../src-core/data/mapping/structured';
import { frameOf } from '../../../../src-core/formats/gml/document';
import { gfsOf } from '../../../../src-core/formats/gml/gfs';
import { shapePrinter } from '../../../../src-core/formats/gml/shapes';
import type { GmlPlan } from '../../../../src-core/formats/gml/target';
import { Misfit, valuePrinter } from '../../../../src-core/formats/gml/values';
import { memberTagOf, type Feature } from '../../../../src-core/formats/xsd/collection';
import type { Schema } from '../../../../src-core/formats/xsd/schema';
import { InputError } from '../../../../src-core/util/input-error';
import type { ResolvedProperty } from '../../../../src-core/model/resolve';
import type { OutgoingRows } from '../../../pipeline/export/outgoing-rows';
import type { OutputFile } from '../../../pipeline/export/output-file';
import { stepOf, type FileWriter, type WriteJob } from '../../../pipeline/export/writer';
import { limitOf } from './limits';
import { srsOf } from './srs';

type CellPrinter = (column: Column, index: number, nextId: () => string) => string;

const INDENT = '      ';

export const gmlWriter: FileWriter<GmlPlan> = {
  isText: true,
  rowsFor: ({ features, schema }) =>
    features.map(({ type }) => ({ type, limitOf: (one) => limitOf(one, schema.version) })),

  async write(job) {
    const { plan, staging, outgoingTables } = job;
    // Readers look for the schema under the document's own name.
    const schemaFile = `${staging.stem}.xsd`;
    const [start, end] = frameOf(plan.schema, schemaFile);
    const file = staging.create();
    staging.create(schemaFile).write(plan.schema.write());
    file.write(start);
    for (const [index, feature] of plan.features.entries()) {
      const outgoing = outgoingTables.get(feature.type.name);
      if (!outgoing) continue;
      reportLooseRelations(feature, job);
      const onProgress = stepOf(job, index, plan.features.length);
      await writeFeatures(file, feature, plan.schema, outgoing, onProgress);
    }
    file.write(end);
    // GDAL ignores a .gfs file that is older than its document.
    file.close();
    const gfs = gfsOf(plan.features, (crs) => {
      // Here GDAL takes the older spelling for an address to fetch.
      const { name } = srsOf(crs, plan.schema.version);
      return name?.startsWith('urn:') ? name : crs;
    });
    staging.create(`${staging.stem}.gfs`).write(gfs);
  },
};

async function writeFeatures(
  file: OutputFile,
  { type, name, members }: Feature,
  schema: Schema,
  outgoing: OutgoingRows,
  onProgress: (fraction: number) => void,
): Promise<void> {
  const { version, namespace } = schema;
  const [tag, member] = [`${namespace.prefix}:${name}`, memberTagOf(version, namespace.prefix)];
  const start = `  <${member}>\n    <${tag} ${version.id === '2' ? 'fid' : 'gml:id'}="`;
  const end = `    </${tag}>\n  </${member}>\n`;
  const printers = type.properties.map((one, at) => cellPrinter(one, members[at]!, schema));

  // An id ends in .row for a feature and in .row-n for a shape, so no name can make two alike.
  let [id, shapes] = ['', 0];
  const nextId = (): string => `${id}-${++shapes}`;
  for await (const batch of outgoing.batches({ onProgress })) {
    const columns = type.properties.map((property) => batch.columns.get(property.name)!);
    for (let index = 0; index < batch.length; index++) {
      [id, shapes] = [`${name}.${batch.rows[index]! + 1}`, 0];
      let text = `${start}${id}">\n`;
      let at = 0;
      try {
        for (; at < columns.length; at++) text += printers[at]!(columns[at]!, index, nextId);
      } catch (error) {
        // The limits have seen every value, but not the absence of one.
        if (!(error instanceof Misfit)) throw error;
        const place = `${type.name}, row ${batch.rows[index]! + 1}`;
        throw new InputError(`${place}: ${type.properties[at]!.name} ${error.message}.`);
      }
      file.write(text + end);
    }
  }
}

function cellPrinter(property: ResolvedProperty, name: string, schema: Schema): CellPrinter {
  const { prefix } = schema.namespace;
  const printValue = valuePrinter(property, prefix, name, INDENT);
  if (property.type !== 'geometry') {
    return (column, index) => printValue(designedValueAt(property, column, index));
  }
  const printShape = shapePrinter(schema.version, srsOf(property.geometry?.crs, schema.version));
  return (column, index, nextId) =>
    column.kind !== 'geometry' || column.nulls[index]
      ? printValue(null)
      : `${INDENT}<${prefix}:${name}>${printShape(column, index, nextId)}</${prefix}:${name}>\n`;
}

function reportLooseRelations({ type }: Feature, job: WriteJob<GmlPlan>): void {
  for (const { name, path, references } of type.properties) {
    const target = job.plan.features.find((one) => one.type.name === references?.featureType);
    if (!target || job.outgoingTables.has(target.type.name)) continue;
    const message =
      `${type.name}.${name} points to ${target.type.name}, which has no rows. ` +
      'The document is not valid until that type has a source.';
    job.report({ code: 'dangling-relation', severity: 'warning', message, path });
  }
}
