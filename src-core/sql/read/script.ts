// Reads the tables of a PostgreSQL script, as pg_dump, pgAdmin or a person writes it.
import type { CommentStmt, DropStmt, Node } from 'libpg-query';
import type { Named, Property } from '../../model/project';
import type { Design, ReadContext } from '../../importing/reader';
import { finishDesign } from '../../importing/finish';
import { ImportNotes } from '../../importing/notes';
import { takeRemarks } from '../../importing/remarks';
import { pathOf, ScriptCatalog } from './catalog';
import {
  alterEnum,
  constrainDomain,
  createComposite,
  createDomain,
  createEnum,
} from './shared-types';
import { statementsOf, type Statement } from './statements';
import { addGeometryColumn, alterTable, createIndex, createTable } from './tables';
import { as, callOf, namesIn, parseStatement, SqlSyntaxError } from './tree';

/** Statements that say nothing about the design: data, settings, rights and upkeep. */
const IRRELEVANT = new RegExp(
  '^(?:INSERT|COPY|UPDATE|DELETE|TRUNCATE|SET|RESET|BEGIN|START|COMMIT|END|GRANT|REVOKE|ANALYZE' +
    '|VACUUM|REFRESH|SELECT(?![^]*AddGeometryColumn)|DROP(?!\\s+TABLE)|ALTER(?!\\s+(?:FOREIGN\\s+)?(?:TABLE|TYPE|DOMAIN))' +
    '|CREATE\\s+(?:EXTENSION|SCHEMA|SEQUENCE|DATABASE|ROLE|USER))\\b',
  'i',
);
const NOT_A_TABLE =
  /^(?:DO\b|CREATE\s+(?:OR\s+REPLACE\s+)?(?:MATERIALIZED\s+|CONSTRAINT\s+)?(VIEW|TRIGGER|RULE|POLICY|FUNCTION|PROCEDURE)\s+([^\s(]+))/i;

/** A variable of psql where a geometry's SRID stands, such as :srid or :'srid'. */
const SRID_VARIABLE =
  /(?<=\bgeometry\s*\([^(),]{1,40},\s{0,40}|\bAddGeometryColumn\s*\([^()]{1,300},\s{0,40}):['"]?\w+['"]?(?=\s*\)|\s*,\s*'\w+'\s*,\s*\d\s*[,)])/gi;

export async function readSqlScript(script: string, { fileName }: ReadContext): Promise<Design> {
  const notes = new ImportNotes(fileName);
  const catalog = new ScriptCatalog(notes);
  for (const statement of statementsOf(script)) {
    if (IRRELEVANT.test(statement.text)) continue;
    catalog.begin(statement);
    const [skipped, kind, name] = NOT_A_TABLE.exec(statement.text) ?? [];
    if (kind) await leaveOut(kind.toLowerCase(), name!, statement, catalog);
    else if (skipped) notes.note(catalog.place(), 'What a DO block does is not followed.');
    else follow(await parse(statement, notes), catalog);
  }
  for (const step of catalog.afterwards) step();

  const [featureTypes, propertyTypes] = [catalog.tables.list(), catalog.types.list()];
  if (featureTypes.length + propertyTypes.length === 0) {
    throw notes.refuse(
      undefined,
      'it creates no table. Dump the schema with pg_dump --schema-only.',
    );
  }
  for (const { properties } of [...featureTypes, ...propertyTypes]) properties?.forEach(settle);
  return finishDesign({ propertyTypes, featureTypes }, notes);
}

async function leaveOut(
  kind: string,
  name: string,
  { text }: Statement,
  catalog: ScriptCatalog,
): Promise<void> {
  catalog.lost(`The ${kind} ${name} is left out.`);
  if (!/^(?:trigger|rule|policy)$/.test(kind)) return;
  const node = await parseStatement(text).catch(() => undefined);
  const relation =
    (as(node, 'CreateTrigStmt') ?? as(node, 'RuleStmt'))?.relation ??
    as(node, 'CreatePolicyStmt')?.table;
  catalog.notKept(catalog.tables.find(pathOf(relation)), `the ${kind} ${name}`);
}

function settle(property: Property): void {
  takeRemarks(property);
  if (property.propertyType !== undefined) delete property.type;
}

async function parse({ text, line }: Statement, notes: ImportNotes): Promise<Node | undefined> {
  const known = text.includes(':') ? text.replace(SRID_VARIABLE, '0') : text;
  if (known !== text)
    notes.note({ line }, 'A variable stands for the SRID, so the CRS is unknown.');
  try {
    // PostgreSQL 12 dropped this clause, which older dumps still have.
    return await parseStatement(known.replace(/\)\s*WITH\s+OIDS\s*$/i, ')'));
  } catch (error) {
    if (!(error instanceof SqlSyntaxError)) throw error;
    const before = [...text].slice(0, error.position).filter((character) => character === '\n');
    const place = { line: line + before.length };
    const message = `PostgreSQL cannot read this statement: ${error.message}.`;
    if (/\bCREATE\s+(?:\w+\s+)?TABLE\b/i.test(text)) {
      throw notes.refuse(place, `${message} Correct it; other dialects of SQL cannot be imported.`);
    }
    notes.lost(place, `${message} It is left out.`);
    return undefined;
  }
}

function follow(node: Node | undefined, catalog: ScriptCatalog): void {
  if (!node) return;
  if ('CreateStmt' in node) createTable(node.CreateStmt, catalog);
  else if ('CreateForeignTableStmt' in node)
    createTable(node.CreateForeignTableStmt.base ?? {}, catalog);
  else if ('AlterTableStmt' in node) alterTable(node.AlterTableStmt, catalog);
  else if ('IndexStmt' in node) createIndex(node.IndexStmt, catalog);
  else if ('CreateEnumStmt' in node) createEnum(node.CreateEnumStmt, catalog);
  else if ('AlterEnumStmt' in node) alterEnum(node.AlterEnumStmt, catalog);
  else if ('CompositeTypeStmt' in node) createComposite(node.CompositeTypeStmt, catalog);
  else if ('CreateDomainStmt' in node) createDomain(node.CreateDomainStmt, catalog);
  else if ('CommentStmt' in node) comment(node.CommentStmt, catalog);
  else if ('DropStmt' in node) drop(node.DropStmt, catalog);
  else if ('AlterDomainStmt' in node && node.AlterDomainStmt.subtype === 'C') {
    const domain = catalog.types.find(namesIn(node.AlterDomainStmt.typeName));
    if (domain) constrainDomain(domain, node.AlterDomainStmt.def, catalog);
  } else if ('SelectStmt' in node) {
    for (const target of node.SelectStmt.targetList ?? []) {
      const call = callOf(as(target, 'ResTarget')?.val);
      if (call?.name === 'addgeometrycolumn') addGeometryColumn(call.args, catalog);
    }
  } else if (!('AlterOwnerStmt' in node)) catalog.lost('This statement is not followed.');
}

function drop({ objects = [] }: DropStmt, { tables }: ScriptCatalog): void {
  for (const object of objects) tables.remove(tables.find(namesIn(as(object, 'List')?.items)));
}

function comment({ objtype, object, comment: text }: CommentStmt, catalog: ScriptCatalog): void {
  const path = namesIn(as(object, 'List')?.items ?? as(object, 'TypeName')?.names);
  let subject: Named | undefined;
  if (objtype === 'OBJECT_TABLE' || objtype === 'OBJECT_FOREIGN_TABLE')
    subject = catalog.tables.find(path);
  else if (objtype === 'OBJECT_TYPE' || objtype === 'OBJECT_DOMAIN')
    subject = catalog.types.find(path);
  else if (objtype === 'OBJECT_COLUMN') {
    const owner = catalog.tables.find(path.slice(0, -1)) ?? catalog.types.find(path.slice(0, -1));
    subject = owner?.properties?.find(({ name }) => name === path.at(-1));
  } else if (objtype === 'OBJECT_EXTENSION' || objtype === 'OBJECT_SCHEMA') return;
  if (subject) subject.description = text;
  else catalog.lost('This comment is on something that the design does not have; it is left out.');
}
