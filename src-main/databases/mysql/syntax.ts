// Says MySQL's types and conditions the way PostgreSQL would, so that one reader serves both.
import { quoteName } from '../../../src-core/util/quote';
import { quoted } from '../../../src-core/sql/syntax/standard';
import { hasPlannedType, type CatalogSyntax, type LiveColumn } from '../schema/live-table';

const STRING = String.raw`'(?:[^'\\]|\\[^]|'')*'`;
const TOKEN = new RegExp(
  String.raw`\x60(?:[^\x60]|\x60\x60)*\x60|(?:\b_\w+|\bb)?${STRING}|\bregexp\b|\bas (?:float|double)\b`,
  'gi',
);
const ESCAPES = new Map(Object.entries({ n: '\n', r: '\r', t: '\t', b: '\b', 0: '\0', Z: '\x1a' }));
const REGEXP_LIKE = /regexp_like\(("(?:[^"]|"")*"),\s*('(?:[^']|'')*')(?:,\s*'c')?\)/gi;

const TYPES: [RegExp, string][] = [
  [/^(?:tinyint\(1\)|bit\(1\))$/, 'boolean'],
  [/^(?:bigint.* unsigned.*|bit.*)$/, 'numeric(20)'],
  [/^(?:bigint.*|int.* unsigned.*)$/, 'bigint'],
  [/^(?:int.*|mediumint.*|smallint.* unsigned.*)$/, 'integer'],
  [/^(?:smallint|tinyint|year).*/, 'smallint'],
  [/^decimal(\(.*\)).*/, 'numeric$1'],
  [/^float.*/, 'real'],
  [/^double.*/, 'float8'],
  [/^(?:datetime|timestamp).*/, 'timestamptz'],
  [/^time.*/, 'time'],
  [/^(?:var)?char(\([1-9]\d*\)).*/, 'varchar$1'],
  [/^(?:\w*text|enum|(?:var)?char)\b.*/s, 'text'],
  [/^(?:\w*blob|\w*binary).*/, 'bytea'],
  [/^set\(.*/s, 'mysql_set'],
];

/** The checks by which an export makes a column of MySQL hold no more than its type does. */
const PART_OF_TYPE =
  /^\(?`(?:[^`]|``)*` (?:in \(0, ?1\)|between \S*'00:00:00' and \S*'23:59:59\.9+')\)?$/;

export const syntax: CatalogSyntax = {
  postgresType: postgresTypeOf,
  postgresExpression: postgresExpressionOf,
  rulesOfType: (column) => ({
    values: enumLabelsOf(column)?.map((value) => ({ value })),
    ...(/^[^']* unsigned/.test(column.sqlType) && { min: 0 }),
  }),
  typeOfCheck(condition, type) {
    if (/^json_valid\(`(?:[^`]|``)*`\)$/.test(condition)) return 'json';
    const isPartOfType = (type === 'boolean' || type === 'time') && PART_OF_TYPE.test(condition);
    return isPartOfType ? type : undefined;
  },
  isPlainType: ({ sqlType }) =>
    !/^(?:char\((?!36\))|binary|set|bit|year|timestamp|inet)|zerofill$/.test(sqlType),

  // MySQL restates a whole column to change any part of it.
  extrasOf(live, planned, table) {
    const { computed, collation, geometry, extra = '' } = live;
    const storage = /STORED|PERSISTENT/.test(extra) ? 'STORED' : 'VIRTUAL';
    const clauses = [
      computed && `GENERATED ALWAYS AS (${computed}) ${storage}`,
      /on update \S+/i.exec(extra)?.[0].replace(/,$/, ''),
      /INVISIBLE/.exec(extra)?.[0],
    ];
    // The type of a column shows neither its SRID nor, in MariaDB, that it is JSON.
    const srid = table.dialect === 'mariadb' ? ' REF_SYSTEM_ID=' : ' SRID ';
    const sqlType = live.sqlType + (geometry?.srid ? srid + geometry.srid : '');
    const checks = table.checks
      .filter(({ isOnColumn, name }) => isOnColumn && name === live.name)
      .map(({ condition }) => condition);
    const isJson =
      planned.sqlType === 'json' && sqlType === 'longtext' && collation === 'utf8mb4_bin';
    return {
      type: isJson || hasPlannedType({ ...live, sqlType }, planned) ? undefined : sqlType,
      collation: isJson || collation === table.collation ? undefined : collation,
      clauses: clauses.filter((clause) => typeof clause === 'string'),
      checks: isJson ? [] : checks,
    };
  },
  escapesWithBackslash: true,
  restrictsByDefault: true,
  makesImplicitIndexes: true,
  hasUniqueConstraints: false,
};

function postgresTypeOf({ sqlType, geometry }: LiveColumn): string {
  if (geometry) return `geometry(${geometry.type},${geometry.srid})`;
  const found = TYPES.find(([pattern]) => pattern.test(sqlType));
  return found ? sqlType.replace(...found) : /^\w+/.exec(sqlType)![0];
}

export function enumLabelsOf({ sqlType }: LiveColumn): string[] | undefined {
  return sqlType.startsWith('enum(')
    ? sqlType.match(new RegExp(STRING, 'g'))?.map(textOf)
    : undefined;
}

export function postgresExpressionOf(expression: string): string {
  return expression
    .replace(/^(?:current_timestamp|now)\(\d?\)$/i, 'now()')
    .replace(/^curdate\(\)$/i, 'CURRENT_DATE')
    .replace(TOKEN, (token) => {
      if (token[0] === '`') {
        return quoteName(token.slice(1, -1).replaceAll('``', '`'));
      }
      if (!token.endsWith("'")) return /^as/i.test(token) ? 'as float8' : '~';
      const text = textOf(token.slice(token.indexOf("'")));
      if (token[0] === 'b') return String(BigInt(`0b${text}`));
      // The anchors that an export puts around a pattern.
      return quoted(text.replace(/^(?:\(\?[a-z-]+\))?\\A([^]*)\\z$/, '^$1$$'));
    })
    .replace(REGEXP_LIKE, '$1 ~ $2');
}

function textOf(literal: string): string {
  return literal
    .slice(1, -1)
    .replace(/''|\\([^])/g, (_, letter?: string) =>
      letter === undefined ? "'" : (ESCAPES.get(letter) ?? letter),
    );
}
