// What importing a table restores beyond its columns, so that publishing it again changes nothing.
import type { LayerSchema } from '../../../src-core/data/store';
import { describe } from '../../../src-core/targets/notes';
import { partOf } from '../../../src-core/sql/plan/columns';
import { idOf } from '../../../src-core/editing/lookup';
import type { Project, Property } from '../../../src-core/model/project';
import { resolveTypes } from '../../../src-core/model/resolve';
import type { LiveTable } from '../catalog';
import type { RecordedDesign } from '../../pipeline/publish/record';
import { asRead, keepNames, restore } from '../../pipeline/publish/restore';

/** The first type of `read` is the table. Nothing where its columns say it all. */
export function publishedAs(
  live: LiveTable,
  read: Project,
  record: RecordedDesign,
): LayerSchema['design'] {
  const recorded = record.get(live.name);
  const reading = resolveTypes({ ...read })[0]!;
  const restored = recorded ? restore(recorded, reading) : asRead(reading.declared);
  const { type, leaves } = restored;

  // A member of an object has a column of its own, and is read as a property of its own.
  const outermost = new Set(type.properties);
  const columns = new Map([...leaves].map(([column, property]) => [property, column]));
  const flattened = (property: Property, parents: Property[]): Property[] => {
    if (!columns.has(property)) {
      return (property.properties ?? []).flatMap((one) => flattened(one, [...parents, property]));
    }
    const wholes = parents.flatMap((parent) => partOf(parent) ?? []);
    if (wholes.length === 0) return [property];
    return [
      Object.assign(property, { title: undefined, description: describe(property, ...wholes) }),
    ];
  };
  type.properties = type.properties.flatMap((property) => flattened(property, []));
  for (const [property, column] of columns) {
    if (!outermost.has(property)) {
      const required = live.columns.find(({ name }) => name === column)!.notNull;
      Object.assign(property, { id: undefined, name: column, required: required || undefined });
    }
    const isFound =
      idOf(property) === column || (property.name === column && !leaves.has(idOf(property)));
    if (!isFound) property.from = column;
    const { references } = reading.properties.find(({ name }) => name === column)!;
    const isCodeList = references && record.get(references.featureType)?.isLookup;
    property.references = isCodeList && property.values ? undefined : references;
  }
  keepNames(restored, live);
  if (!recorded && ![type, ...type.properties].some(({ targetNames }) => targetNames)) {
    return undefined;
  }
  const exports = recorded?.usesLookups ? { [live.dialect]: { codeLists: 'tables' } } : undefined;
  return JSON.parse(JSON.stringify({ type, exports })) as LayerSchema['design'];
}
