// Domains, enums and composite types, each of which becomes a shared property type.
import type {
  AlterEnumStmt,
  CompositeTypeStmt,
  CreateDomainStmt,
  CreateEnumStmt,
  Node,
} from 'libpg-query';
import type { Property, PropertyType } from '../../model/project';
import { pathOf, type ScriptCatalog } from './catalog';
import { applyCheck } from './checks';
import { constrainValue, propertyOf, reportCheck } from './columns';
import { as, namesIn } from './tree';

export function createEnum({ typeName, vals }: CreateEnumStmt, catalog: ScriptCatalog): void {
  const values = namesIn(vals).map((value) => ({ value }));
  define(namesIn(typeName), { name: '', type: 'text', values }, catalog);
}

export function alterEnum(change: AlterEnumStmt, catalog: ScriptCatalog): void {
  const { typeName, oldVal, newVal: value = '', newValNeighbor, newValIsAfter } = change;
  const codes = catalog.types.find(namesIn(typeName))?.values;
  if (!codes || codes.some((code) => code.value === value)) return;
  const at = codes.findIndex((code) => code.value === (oldVal ?? newValNeighbor));
  if (at < 0) codes.push({ value });
  else if (oldVal === undefined) codes.splice(at + (newValIsAfter ? 1 : 0), 0, { value });
  else codes[at] = { value };
}

export function createComposite(
  { typevar, coldeflist = [] }: CompositeTypeStmt,
  catalog: ScriptCatalog,
): void {
  const properties = coldeflist.map((node) => {
    const { colname = '', typeName } = as(node, 'ColumnDef') ?? {};
    return propertyOf(colname, typeName, catalog);
  });
  define(pathOf(typevar), { name: '', type: 'object', properties }, catalog);
}

export function createDomain(statement: CreateDomainStmt, catalog: ScriptCatalog): void {
  const { domainname, typeName, constraints = [] } = statement;
  const path = namesIn(domainname);
  const { propertyType, maxOccurs, ...own } = propertyOf(path.at(-1)!, typeName, catalog);
  const base = catalog.types.find(namesIn(typeName?.names));
  const domain = {
    ...base,
    description: undefined,
    ...own,
    maxOccurs: maxOccurs ?? base?.maxOccurs,
  };
  define(path, domain, catalog);
  for (const node of constraints) constrainDomain(domain, node, catalog);
}

export function constrainDomain(
  domain: Property,
  node: Node | undefined,
  catalog: ScriptCatalog,
): void {
  const constraint = as(node, 'Constraint') ?? {};
  if (constraint.contype !== 'CONSTR_CHECK') constrainValue(domain, constraint, catalog);
  else if (!applyCheck(constraint.raw_expr, () => domain))
    reportCheck(domain.name, constraint, catalog);
  if (domain.generated)
    catalog.lost(`The default of ${domain.name} is not a plain value; it is left out.`);
  delete domain.generated;
}

function define(path: string[], type: PropertyType, catalog: ScriptCatalog): void {
  catalog.types.add(path, catalog.notes.readAt(catalog.place(), type));
}
