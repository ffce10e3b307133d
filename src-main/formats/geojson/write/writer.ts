// RFC 7946, with a feature on each line.
import type { Batch } from '../../../../src-core/data/batch/batch';
import type { GeometryColumn } from '../../../../src-core/geometry/column';
import { designedValueAt, isStructured } from '../../../../src-core/data/mapping/structured';
import type { Collection, GeojsonPlan } from '../../../../src-core/formats/geojson/target';
import type { ResolvedProperty } from '../../../../src-core/model/resolve';
import type { Limit } from '../../../pipeline/export/outgoing-rows';
import { stepOf, type FileWriter } from '../../../pipeline/export/writer';
import { faultOfShape, geometryText } from './shapes';
import { cellText, faultOfValue } from './values';

/** Longitude, latitude, and metres above the ellipsoid. */
const WGS84 = { crs: 'EPSG:4979' };

export const geojsonWriter: FileWriter<GeojsonPlan> = {
  isText: true,
  rowsFor: ({ collections }) => collections.map(({ type }) => ({ type, crs: WGS84, limitOf })),

  async write(job) {
    const {
      staging,
      plan: { collections },
    } = job;
    for (const [step, collection] of collections.entries()) {
      const { type, name } = collection;
      const file = staging.create(
        collections.length > 1 ? `${staging.stem}_${name}${staging.extension}` : staging.name,
      );
      file.write(`{"type":"FeatureCollection","name":${JSON.stringify(name)},"features":[`);
      const onProgress = stepOf(job, step, collections.length);
      let separator = '\n';
      for await (const batch of job.outgoingTables.get(type.name)?.batches({ onProgress }) ?? []) {
        const featureAt = featuresOf(collection, batch);
        for (let index = 0; index < batch.length; index++) {
          file.write(separator + featureAt(index));
          separator = ',\n';
        }
      }
      file.write('\n]}\n');
      file.close();
    }
  },
};

function limitOf(property: ResolvedProperty): Limit | undefined {
  if (property.type === 'geometry') {
    return (column, index) => faultOfShape(column as GeometryColumn, index);
  }
  if (!isStructured(property)) return undefined;
  return (column, index) => faultOfValue(property, designedValueAt(property, column, index));
}

function featuresOf({ shape, members }: Collection, batch: Batch): (index: number) => string {
  const shapes = shape && (batch.columns.get(shape.name) as GeometryColumn);
  const cells = members.map((member, at) => ({
    member,
    lead: `${at > 0 ? ',' : ''}${JSON.stringify(member.name)}:`,
    column: batch.columns.get(member.property.name)!,
  }));
  return (index) => {
    let properties = '';
    for (const { member, lead, column } of cells)
      properties += lead + cellText(member, column, index);
    const geometry = shapes && !shapes.nulls[index] ? geometryText(shapes, index) : 'null';
    return `{"type":"Feature","properties":{${properties}},"geometry":${geometry}}`;
  };
}
