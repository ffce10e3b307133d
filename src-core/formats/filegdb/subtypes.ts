// Lists that depend on a whole number become the subtypes of a table.
// https://pro.arcgis.com/en/pro-app/latest/help/data/geodatabases/overview/an-overview-of-subtypes.htm
import { Inexpressible } from '../../constraints/sql';
import type { DiagnosticList } from '../../model/diagnostic-list';
import type { Project, Scalar } from '../../model/project';
import { expressRules } from '../../targets/rules';
import { CHECKED, storedCodes, type GdbDomains } from './fields';
import type { GdbField, GdbSubtypes, GdbTable } from './plan';

/** Also reports the rules that it cannot hold. */
export function planSubtypes(
  { name, type, fields }: GdbTable,
  { propertyTypes = [] }: Project,
  domains: GdbDomains,
  findings: DiagnosticList,
): GdbSubtypes | undefined {
  const fieldOf = (wanted?: string): GdbField | undefined =>
    fields.find(({ property }) => property.name === wanted);
  let subtypes: GdbSubtypes | undefined;
  expressRules(type, findings, ({ rule: { list, when } }) => {
    if (!list || when) throw new Inexpressible(CHECKED);
    const [by, field] = [fieldOf(list.by), fieldOf(list.property)];
    const codes = by?.property.values;
    if (!by || !codes || !by.type.endsWith('Integer') || (subtypes && subtypes.field !== by))
      throw new Inexpressible('Subtypes go by one field of a table, with whole numbers for codes.');
    const isTaken = field && subtypes?.cases.some((one) => one.domains.has(field));
    if (!field || isTaken || /GUID|Blob/.test(field.type) || list.cases.some(isEmpty))
      throw new Inexpressible('A subtype gives a field one domain, which has codes.');
    const cases = storedCodes(codes, by.type).map((code) => ({ code, domains: new Map() }));
    // The subtypes are its code list.
    delete by.domain;
    subtypes ??= { field: by, cases };

    for (const { when: code, values } of list.cases) {
      const wanted = new Set(values.map(String));
      const shared = propertyTypes.find(
        (one) =>
          one.values?.length === wanted.size &&
          one.values.every(({ value }) => wanted.has(String(value))),
      );
      const labels = new Map(
        (shared ?? field.property).values?.map((one) => [String(one.value), one.label]),
      );
      const listed = values.map((value) => ({ value, label: labels.get(String(value)) }));
      const domain = domains.add({
        name: shared?.name ?? `${name}_${field.name}_${code}`,
        description: shared?.description,
        type: field.type,
        codes: storedCodes(listed, field.type),
      });
      const subtype = subtypes.cases.find((one) => Number(one.code.value) === Number(code));
      subtype?.domains.set(field, domain);
    }
  });
  return subtypes;
}

function isEmpty({ values }: { values: Scalar[] }): boolean {
  return values.length === 0;
}
