import { checkDesign } from '../../editing/checks';
import type { Diagnostic } from '../../model/diagnostic';
import { renameAll } from '../../editing/edits/rename-all';
import { isWithin, parentOf, type Pointer } from '../../model/pointer';
import {
  FORMAT_VERSION,
  type FeatureType,
  type Project,
  type Property,
  type Scalar,
} from '../../model/project';
import { resolveTypes } from '../../model/resolve';
import { allDeclared } from '../../editing/references';
import { schemaDiagnostics } from '../../model/file/schema-diagnostics';
import { formatCount } from '../../util/text';
import type { Design, ReadContext } from '../../importing/reader';
import { stemOf } from '../../importing/finish';
import { MOST_PROPERTIES } from '../../importing/notes';
import { itemOf, literalOf } from './read-item';
import { Problems, rowsIn, splitTable, type Grid, type Row } from './read-rows';
import { treeOf, type Family } from './read-tree';
import { PROJECT, TYPES } from './sheets';

export function readDictionaryTable(text: string, { fileName }: ReadContext): Design {
  return readDictionary([{ rows: splitTable(text, fileName) }], fileName);
}

/** Refuses a faulty dictionary rather than repair it: its author can, and nothing is guessed. */
export function readDictionary(grids: Grid[], fileName: string): Design {
  const problems = new Problems();
  if (grids.some(({ rows }) => rows.length > MOST_PROPERTIES)) {
    problems.error(fileName, `it has over ${formatCount(MOST_PROPERTIES)} rows. Import a part.`);
    problems.stopOnErrors();
  }
  const rows = rowsIn(grids, fileName, problems);
  problems.stopOnErrors();
  const [head, second] = rows.filter(({ sheet }) => sheet === PROJECT);
  if (second) problems.error(second.place(), 'the project has a row already. Delete one.');
  const about = head && itemOf(head, problems);
  const parts = rows.filter(({ sheet }) => sheet !== PROJECT);
  const { types, sharedTypes } = treeOf(parts, problems);
  problems.stopOnErrors();

  const rowAt = new Map<Pointer, Row>(head && [['', head]]);
  const newNames = new Map<Pointer, string>();
  /** Under their exported names, which is what the cells that were not edited still say. */
  const itemsOf = (family: Family, listPath: Pointer): Property[] => {
    family.settleIdentities();
    return family.nodes.map(
      ({ row, item, exportedName, members, codes, indexes, rules }, index) => {
        const path = `${listPath}/${index}`;
        rowAt.set(path, row);
        codes.forEach((code, at) => rowAt.set(`${path}/values/${at}`, code.row));
        indexes.forEach((one, at) => rowAt.set(`${path}/indexes/${at}`, one.row));
        rules.forEach((one, at) => rowAt.set(`${path}/rules/${at}`, one.row));
        if (exportedName && exportedName !== item.name) newNames.set(path, item.name);
        const properties = itemsOf(members, `${path}/properties`);
        return {
          ...item,
          name: exportedName ?? item.name,
          ...(codes.length > 0 && { values: codes.map((code) => code.item) }),
          ...(indexes.length > 0 && { indexes: indexes.map((one) => one.item) }),
          ...(rules.length > 0 && { rules: rules.map((one) => one.item) }),
          ...((properties.length > 0 || row.sheet === TYPES) && { properties }),
        };
      },
    );
  };
  const propertyTypes = itemsOf(sharedTypes, '/propertyTypes');
  const draft: Project = {
    formatVersion: FORMAT_VERSION,
    name: stemOf(fileName),
    ...about,
    ...(propertyTypes.length > 0 && { propertyTypes }),
    featureTypes: itemsOf(types, '/featureTypes') as FeatureType[],
  };

  const report = (diagnostics: Diagnostic[]): void => {
    for (const { severity, path, message } of diagnostics) {
      if (severity === 'error') problems.error(placeOf(path, rowAt) ?? fileName, message);
    }
    problems.stopOnErrors();
  };
  report(schemaDiagnostics(draft));
  const project = withTypedLiterals(renameAll(draft, newNames));
  report(checkDesign(project));
  return { project, diagnostics: problems.warnings };
}

/** Changes the items in place, which nothing else holds yet. */
function withTypedLiterals(project: Project): Project {
  for (const { declared, type } of allDeclared(project)) {
    for (const key of ['min', 'max', 'default'] as const) {
      const text = declared[key];
      if (text !== undefined) Object.assign(declared, { [key]: literalOf(text, type) });
    }
    for (const code of declared.values ?? []) code.value = literalOf(code.value, type);
  }
  for (const { declared, properties } of resolveTypes(project)) {
    const typed = (text: Scalar, owner: string): Scalar =>
      literalOf(text, properties.find(({ name }) => name === owner)?.type ?? 'text');
    for (const { property, by, cases } of declared.rules?.flatMap(({ list }) => list ?? []) ?? []) {
      for (const one of cases) {
        one.when = typed(one.when, by);
        one.values = one.values.map((value) => typed(value, property));
      }
    }
  }
  // A copy, because what is resolved is remembered for each project.
  return { ...project };
}

function placeOf(path: Pointer, rowAt: Map<Pointer, Row>): string | undefined {
  let owner = path;
  while (owner !== '' && !rowAt.has(owner)) owner = parentOf(owner);
  const row = rowAt.get(owner);
  const rest = path.slice(owner.length);
  return row?.place(
    row.sheet.columns.find(
      ({ key }) => key && rest && (isWithin(rest, key) || isWithin(key, rest)),
    ),
  );
}
