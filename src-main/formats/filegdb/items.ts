// The GDAL that is shipped copies no relationships or subtypes, and of a domain only a part.
// So they are entered in the geodatabase's own tables, as SQL for GDAL's SQLite dialect.
// https://github.com/rouault/dump_gdbtable/wiki/FGDB-Spec
import {
  defaultXml,
  domainXml,
  relationshipXml,
  subtypesXml,
} from '../../../src-core/formats/filegdb/definitions';
import type { FileGdbPlan } from '../../../src-core/formats/filegdb/plan';
import { quoteText } from '../../../src-core/formats/geopackage/ddl';

/** From GDB_ItemTypes and GDB_ItemRelationshipTypes, which are the same in every geodatabase. */
const KINDS = {
  codedDomain: '{8C368B12-A12E-4C7E-9638-C9C64E69E98F}',
  rangeDomain: '{C29DA988-8C3E-45F7-8B5C-18E51EE7BEB4}',
  relationshipClass: '{B606A7E1-FA5B-439C-849C-6E9C2481537B}',
  datasetInFolder: '{DC78F1AB-34E4-43AC-BA47-1C4EABD0E7C7}',
  domainInDataset: '{17E08ADB-2B31-4DCD-8FDD-DF529E88F843}',
  relatedThrough: '{725BADAB-3452-491B-A795-55F32D67229C}',
};
const IS_DOMAIN = `Type IN ('${KINDS.codedDomain}', '${KINDS.rangeDomain}')`;
const FIRST_RELATIONSHIP_ID = 100_000;

export function itemStatements({ tables, domains, relationships }: FileGdbPlan): string[] {
  const statements: string[] = [];
  const inFields = new Set(tables.flatMap(({ fields }) => fields.map(({ domain }) => domain)));
  for (const domain of domains) {
    const [kind, xml] = [domain.codes ? KINDS.codedDomain : KINDS.rangeDomain, domainXml(domain)];
    const update = `UPDATE GDB_Items SET Type = '${kind}', Definition = ${quoteText(xml)}`;
    statements.push(
      inFields.has(domain)
        ? `${update} WHERE ${domainNamed(domain.name)}`
        : insertItem(kind, domain.name, '', xml),
    );
  }
  for (const { name, fields, subtypes } of tables) {
    const edit = (mark: string, replacement: string): void => {
      const definition = `replace(Definition, ${quoteText(mark)}, ${quoteText(replacement)})`;
      statements.push(
        `UPDATE GDB_Items SET Definition = ${definition} WHERE ${datasetNamed(name)}`,
      );
    };
    // GDAL leaves out the defaults of these two types. Indentation tells a field from its table.
    for (const { name: field, type, default: initial } of fields) {
      if (initial === undefined || (type !== 'SmallInteger' && type !== 'Single')) continue;
      const mark = `    <Name>${field}</Name>`;
      edit(mark, mark + defaultXml(initial));
    }
    if (!subtypes) continue;
    edit('<CLSID>', `${subtypesXml(subtypes)}<CLSID>`);
    for (const domain of new Set(subtypes.cases.flatMap((one) => [...one.domains.values()]))) {
      if (fields.some((field) => field.domain === domain)) continue;
      statements.push(link(KINDS.domainInDataset, datasetNamed(name), domainNamed(domain.name)));
    }
  }
  for (const [index, relationship] of relationships.entries()) {
    const { name, origin, destination, isOneToOne } = relationship;
    const xml = relationshipXml(relationship, FIRST_RELATIONSHIP_ID + index);
    statements.push(
      insertItem(KINDS.relationshipClass, name, `\\${name}`, xml, isOneToOne ? 1 : 2),
      link(KINDS.datasetInFolder, datasetNamed(''), datasetNamed(name)),
      ...[...new Set([origin.table, destination.table])].map((table) =>
        link(KINDS.relatedThrough, datasetNamed(table), datasetNamed(name)),
      ),
    );
  }
  return statements;
}

function insertItem(
  kind: string,
  name: string,
  path: string,
  xml: string,
  subtype?: number,
): string {
  const texts = [kind, name, name.toUpperCase(), path, '', xml].map(quoteText);
  return `INSERT INTO GDB_Items (Type, Name, PhysicalName, Path, URL, Definition, Properties, DatasetSubtype1)
    VALUES (${texts.join()}, 1, ${subtype ?? 'NULL'})`;
}

/** The ends are conditions that each pick one item, in one scan: a second would miss new items. */
function link(kind: string, origin: string, destination: string): string {
  const idOf = (condition: string): string => `max(CASE WHEN ${condition} THEN UUID END)`;
  return `INSERT INTO GDB_ItemRelationships (OriginID, DestID, Type, Properties)
    SELECT ${idOf(origin)}, ${idOf(destination)}, '${kind}', 1 FROM GDB_Items`;
}

// With the plus, SQLite compares. GDAL's own filter would ignore letter case.
function datasetNamed(name: string): string {
  return `+Path = ${quoteText(`\\${name}`)}`;
}

function domainNamed(name: string): string {
  return `+Name = ${quoteText(name)} AND +${IS_DOMAIN}`;
}
