// Makes up a hand-made schema and an edit of it. The same schema written with that edit is what
// a publish has to arrive at.
import type { Property } from '../../src-core/model/project';
import { rename, set, typeIn, type Edit, type ServerKind } from './hand-made';

/** In its SQL, @ stands for the column. */
interface Kind {
  type: string;
  values: string[];
  default?: string;
  check?: string;
  /** Statements before the table. # stands for a name of its own. */
  before?: string;
  /** What follows CREATE INDEX name ON t. */
  index?: string;
  isKeyable?: boolean;
  /** Edits of the design, each with what becomes of the kind. `shared` edits its shared type. */
  edits?: { keys: Partial<Property>; shared?: boolean; then: Partial<Kind> }[];
}

const TEXTS = ["''", "'a '", "'O''é'", "'\\N'"];
const longer = (type: string) => [{ keys: { length: 40 }, then: { type } }];
const wider = (type: string) => [{ keys: { type: 'int64' as const }, then: { type } }];
const codes = (...values: string[]) => values.map((value) => ({ value }));
const SQUARE = 'POLYGON((0 0,1 0,1 1,0 0))';

const KINDS: Record<ServerKind, Kind[]> = {
  postgis: [
    {
      type: 'varchar(9) COLLATE "C"',
      values: TEXTS,
      default: "'n/a'",
      isKeyable: true,
      edits: longer('varchar(40) COLLATE "C"'),
    },
    {
      type: 'varchar(9)',
      values: TEXTS,
      default: "lower('X')",
      index: '(lower(@))',
      edits: longer('varchar(40)'),
    },
    {
      type: 'varchar(9)',
      values: TEXTS,
      index: '(@ text_pattern_ops)',
      edits: longer('varchar(40)'),
    },
    { type: 'char(4)', values: TEXTS, isKeyable: true, edits: longer('char(40)') },
    { type: 'citext', values: TEXTS, isKeyable: true },
    {
      type: 'int',
      values: ['-2147483648', '0', '7'],
      default: '7',
      check: '@ <> 5',
      index: 'USING brin (@)',
      edits: wider('bigint'),
    },
    {
      type: 'smallint',
      values: ['1', '2', '9'],
      // The server would reword BETWEEN when the column is converted.
      check: '@ >= 1 AND @ <= 9 AND @ <> 5',
      isKeyable: true,
      edits: wider('bigint'),
    },
    {
      type: 'int',
      values: ['1', '2', '3'],
      index: '(@ DESC) INCLUDE (id) WHERE @ > 1',
      edits: wider('bigint'),
    },
    {
      type: 'numeric(6,2)',
      values: ["'NaN'", '0.10', '-9999.99'],
      edits: [{ keys: { precision: 12 }, then: { type: 'numeric(12,2)' } }],
    },
    { type: 'numeric', values: ['1.000', '1e30', '0'], check: '@ > -1' },
    { type: 'float8', values: ["'NaN'", "'-Infinity'", '0.1'], default: 'random()' },
    {
      type: 'real',
      values: ['0.5', '-2', '16777216'],
      edits: [{ keys: { type: 'float64' }, then: { type: 'float8' } }],
    },
    {
      type: 'date',
      values: ["'infinity'", "'0044-03-15 BC'", "'2020-02-29'"],
      default: 'CURRENT_DATE',
      isKeyable: true,
    },
    {
      type: 'timestamp(0)',
      values: ["'-infinity'", "'2021-03-28 02:30'", "'1900-01-01'"],
      default: 'now()',
    },
    {
      type: 'timestamp',
      values: ["'2021-03-28 02:30'", "'1900-01-01'", "'2000-01-01'"],
      edits: [{ keys: { timeZone: true }, then: { type: 'timestamptz' } }],
    },
    { type: 'timetz', values: ["'12:00+02'", "'24:00+00'", "'00:00-11'"] },
    { type: 'interval', values: ["'1 mon'", "'-1 day'", "'0'"], default: "'1 day'" },
    { type: 'inet', values: ["'192.0.2.1/8'", "'2001:db8::1'", "'192.0.2.2'"], isKeyable: true },
    { type: 'money', values: ['1.5', '-2', '0'] },
    { type: 'json', values: [`'{"a":1,"a":2}'`, "'null'", "'[ ]'"] },
    {
      type: 'jsonb',
      values: [`'{"a":1}'`, "'null'", "'[]'"],
      default: "'{}'",
      index: 'USING gin (@)',
    },
    {
      type: 'int[]',
      values: ["'{{1,2},{3,4}}'", "'{}'", "'{NULL}'"],
      index: 'USING gin (@)',
      edits: wider('bigint[]'),
    },
    { type: 'bytea', values: ["''", "'\\x00ff'", "'a'"] },
    { type: 'tsvector', values: ["'a b'", "''", "'c:1'"], index: 'USING gin (@)' },
    {
      type: '#',
      before: "CREATE TYPE # AS ENUM ('a', 'b c', 'd')",
      values: ["'a'", "'b c'", "'d'"],
      default: "'a'",
      isKeyable: true,
      edits: [
        {
          keys: { values: codes('a', 'new', 'b c', 'd') },
          shared: true,
          then: { before: "CREATE TYPE # AS ENUM ('a', 'new', 'b c', 'd')" },
        },
      ],
    },
    {
      type: '#',
      before: "CREATE DOMAIN # AS varchar(9) DEFAULT 'x' CHECK (VALUE IS DISTINCT FROM 'no')",
      values: TEXTS,
      isKeyable: true,
      edits: [
        {
          keys: { length: 40 },
          shared: true,
          then: {
            before:
              "CREATE DOMAIN # AS varchar(40) DEFAULT 'x' CHECK (VALUE IS DISTINCT FROM 'no')",
          },
        },
      ],
    },
    {
      type: 'geometry',
      values: ["'SRID=4326;POINT Z(1 2 3)'", "'POINT EMPTY'", `'SRID=3857;${SQUARE}'`],
    },
    {
      type: 'geography(Polygon)',
      values: [`'${SQUARE}'`, "'POLYGON EMPTY'", `'${SQUARE}'`],
      index: 'USING gist (@)',
      edits: [
        {
          keys: { geometry: { type: 'MultiPolygon', crs: 'EPSG:4326' } },
          then: {
            type: 'geography(MultiPolygon)',
            values: [SQUARE, 'POLYGON EMPTY', SQUARE].map((one) => `ST_Multi('${one}'::geometry)`),
          },
        },
      ],
    },
    {
      type: 'geometry(CurvePolygon,4326)',
      values: Array<string>(3).fill("'SRID=4326;CURVEPOLYGON(CIRCULARSTRING(0 0,1 1,0 0))'"),
      index: 'USING spgist (@)',
      edits: [
        {
          keys: { geometry: { type: 'Polygon', crs: 'EPSG:3857' } },
          then: {
            type: 'geometry(CurvePolygon,3857)',
            values: Array<string>(3).fill(
              "ST_Transform('SRID=4326;CURVEPOLYGON(CIRCULARSTRING(0 0,1 1,0 0))'::geometry, 3857)",
            ),
          },
        },
      ],
    },
  ],
  mariadb: [
    {
      type: 'varchar(9) COLLATE utf8mb4_bin',
      values: TEXTS,
      default: "'n/a'",
      isKeyable: true,
      edits: longer('varchar(40) COLLATE utf8mb4_bin'),
    },
    {
      type: 'varchar(9) CHARACTER SET latin1',
      values: TEXTS,
      default: "lower('X')",
      index: '(@(3))',
      edits: longer('varchar(40) CHARACTER SET latin1'),
    },
    {
      type: 'varchar(9)',
      values: TEXTS,
      index: 'FULLTEXT',
      check: "@ <> 'no'",
      edits: longer('varchar(40)'),
    },
    { type: 'char(4)', values: TEXTS, isKeyable: true, edits: longer('char(40)') },
    { type: 'mediumtext', values: TEXTS, index: '(@(10))' },
    { type: 'tinyint(1)', values: ['0', '2', '4'], default: '1', isKeyable: true },
    {
      type: 'int',
      values: ['-2147483648', '0', '7'],
      default: '7',
      check: '@ <> 5',
      isKeyable: true,
      edits: wider('bigint'),
    },
    {
      type: 'smallint unsigned',
      values: ['1', '2', '9'],
      check: '@ BETWEEN 1 AND 9 AND @ <> 5',
      isKeyable: true,
      edits: wider('bigint unsigned'),
    },
    { type: 'bigint unsigned', values: ['18446744073709551615', '0', '1'] },
    { type: 'int(5) zerofill', values: ['1', '22', '333'] },
    {
      type: 'decimal(6,2)',
      values: ['0.10', '-9999.99', '0'],
      default: '1.5',
      edits: [{ keys: { precision: 12 }, then: { type: 'decimal(12,2)' } }],
    },
    {
      type: 'float',
      values: ['0.5', '-2', '1024'],
      edits: [{ keys: { type: 'float64' }, then: { type: 'double' } }],
    },
    { type: 'double(8,3)', values: ['0.1', '-1', '0'], default: 'rand()' },
    {
      type: 'date',
      values: ["'0000-00-00'", "'2020-00-01'", "'2020-02-29'"],
      default: 'curdate()',
      isKeyable: true,
    },
    {
      type: 'timestamp',
      values: ["'2001-01-01'", "'2021-03-28 02:30'", "'1999-01-01'"],
      default: 'current_timestamp ON UPDATE current_timestamp',
    },
    {
      type: 'datetime(3)',
      values: ["'0000-00-00'", "'2021-03-28 02:30:00.5'", "'1900-01-01'"],
      default: 'now(3)',
    },
    { type: 'time', values: ["'100:00:00'", "'-01:00'", "'00:00'"] },
    { type: 'year', values: ['0', '1901', '2155'] },
    { type: 'bit(3)', values: ['0', '5', '7'], default: "b'101'" },
    {
      type: 'bit(1)',
      values: ['0', '1', '1'],
      default: "b'1'",
      edits: [{ keys: { type: 'int32', default: 1 }, then: { type: 'int', default: '1' } }],
    },
    { type: "set('a','b')", values: ["''", "'a,b'", "'b'"], default: "'a'" },
    {
      type: "enum('z','b c','it''s')",
      values: ["'z'", "'b c'", "'it''s'"],
      default: "'z'",
      isKeyable: true,
      edits: [
        {
          keys: { values: codes('z', 'b c', "it's", 'new') },
          then: { type: "enum('z','b c','it''s','new')" },
        },
      ],
    },
    { type: 'json', values: [`'{"a":1,"a":2}'`, "'null'", "'[ ]'"] },
    { type: 'varbinary(4)', values: ["''", "x'00ff'", "'a'"], isKeyable: true },
    { type: 'inet6', values: ["'2001:db8::1'", "'2001:db8::2'", "'2001:db8::3'"] },
    {
      type: 'geometry',
      values: [
        "ST_GeomFromText('POINT(1 2)', 4326)",
        "ST_GeomFromText('GEOMETRYCOLLECTION EMPTY')",
        `ST_GeomFromText('${SQUARE}')`,
      ],
    },
    {
      type: 'point',
      values: Array<string>(3).fill('Point(1, 2)'),
      edits: [
        {
          keys: { geometry: { type: 'MultiPoint' } },
          then: { type: 'multipoint', values: Array<string>(3).fill('MultiPoint(Point(1, 2))') },
        },
      ],
    },
  ],
};

interface Column extends Kind {
  /** Its first name, after which its checks, indexes and aliases stay named. */
  id: string;
  name: string;
  notNull: boolean;
  comment?: string;
  uses: Set<string>;
}

interface Schema {
  columns: Column[];
  idType: string;
  onDelete: string;
}

const USES = ['default', 'check', 'index', 'unique', 'view', 'trigger', 'policy'];

export function generate(
  kind: ServerKind,
  seed: number,
): { before: string; after: string; edit: Edit; what: string } {
  let state = seed * 2_654_435_761;
  const below = (count: number): number => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return Math.floor((state / 2 ** 32) * count);
  };
  const pick = <Item>(items: Item[]): Item => items[below(items.length)]!;
  const columns = Array.from({ length: 8 }, (_, index): Column => {
    const name = pick([`c${index}`, `c${index}`, `Col ${index}`, `größe${index}`]);
    const comment = pick([undefined, undefined, "It's\ntwo lines", 'Depth. Unit: m']);
    const uses = new Set(USES.filter(() => below(2) === 0));
    return { ...pick(KINDS[kind]), id: `k${index}`, name, notNull: below(3) === 0, comment, uses };
  });
  const schema: Schema = { columns, idType: 'int', onDelete: pick(['CASCADE', 'SET NULL']) };
  const before = write(kind, schema);

  const edits: Edit[] = [];
  const what: string[] = [];
  for (const column of new Set([pick(columns), pick(columns)])) {
    const path = `t.${column.name}`;
    const choice = pick(['rename', 'describe', 'require', 'type', 'type', 'type and rename']);
    const retyping = choice.startsWith('type') ? column.edits && pick(column.edits) : undefined;
    what.push(`${choice} ${column.name} ${column.type}`);
    if (retyping) {
      const { keys, shared, then } = retyping;
      const hasDefault = column.uses.has('default');
      const own = 'default' in keys && !hasDefault ? { ...keys, default: undefined } : keys;
      const type = `${column.id}_type`;
      edits.push(
        shared
          ? (project) =>
              void Object.assign(
                project.propertyTypes!.find(({ name }) => name === type)!,
                keys,
              )
          : set(path, own),
      );
      Object.assign(column, then);
    }
    // A required list needs an item, and in MariaDB a required shape gets an index.
    const hasSideEffect = (kind === 'mariadb' ? /geometry|point/ : /\[\]/).test(column.type);
    if (choice === 'require' && !hasSideEffect) {
      column.notNull = !column.notNull;
      edits.push(set(path, { required: column.notNull || undefined }));
    } else if (choice.endsWith('rename')) {
      edits.push(rename(path, (column.name = `new_${column.id}`)));
    } else if (!retyping) {
      column.comment = 'Other words';
      edits.push(set(path, { description: column.comment, unit: undefined }));
    }
  }
  if (below(4) === 0) {
    what.push('widen the key');
    schema.idType = 'bigint';
    edits.push(set('t.id', { type: 'int64' }), set('child.t_id', { type: 'int64' }));
  }
  if (below(4) === 0) {
    what.push('add a column');
    columns.push({
      type: 'date',
      values: ['NULL', 'NULL', 'NULL'],
      id: 'added',
      name: 'added',
      notNull: false,
      uses: new Set(),
    });
    edits.push(
      (project) => void typeIn(project, 't').properties.push({ name: 'added', type: 'date' }),
    );
  }
  const edit: Edit = (project) => edits.forEach((one) => one(project));
  return { before, after: write(kind, schema), edit, what: what.join('; ') };
}

function write(kind: ServerKind, { columns, idType, onDelete }: Schema): string {
  const isPostgis = kind === 'postgis';
  const quote = (name: string): string =>
    !isPostgis ? `\`${name}\`` : /^\w+$/.test(name) ? name : `"${name}"`;
  const fill = (sql: string, { id, name }: Column): string =>
    sql.replaceAll('@', quote(name)).replaceAll('#', `${id}_type`);
  const each = (use: string, make: (column: Column) => string | false | undefined): string[] =>
    columns.flatMap((column) => {
      const sql = (!use || column.uses.has(use)) && make(column);
      return sql ? fill(sql, column) : [];
    });
  const text = (words: string): string => `'${words.replaceAll("'", "''")}'`;

  const lines = [
    `id ${isPostgis ? idType.replace(/int$/, 'serial') : `${idType} AUTO_INCREMENT`} PRIMARY KEY`,
    ...each('', (one) => {
      const initial = one.uses.has('default') && one.default;
      const comment = !isPostgis && one.comment ? ` COMMENT ${text(one.comment)}` : '';
      return `@ ${one.type} ${one.notNull ? 'NOT NULL' : 'NULL'}${initial ? ` DEFAULT ${initial}` : ''}${comment}`;
    }),
    ...each('check', ({ id, check }) => check && `CONSTRAINT ${id}_rule CHECK (${check})`),
    ...each(
      'unique',
      ({ id, isKeyable }) =>
        isKeyable && `CONSTRAINT ${id}_once UNIQUE (@, id)${isPostgis ? ' DEFERRABLE' : ''}`,
    ),
  ];
  const rows = [0, 1, 2].map(
    (row) => `(${row + 1}, ${columns.map(({ values }) => values[row]).join(', ')})`,
  );
  const shown = ['id', ...each('view', ({ id }) => `@ AS ${id}`)].join(', ');
  const copies = each('trigger', () => (isPostgis ? 'NEW.@ := NEW.@;' : 'SET NEW.@ = NEW.@;')).join(
    ' ',
  );
  const statements = [
    ...each('', ({ before }) => before),
    `CREATE TABLE t (${lines.join(', ')})`,
    `INSERT INTO t VALUES ${rows.join(', ')}`,
    ...each('index', ({ id, index }) =>
      index === 'FULLTEXT'
        ? `CREATE FULLTEXT INDEX ${id}_find ON t (@)`
        : index && `CREATE INDEX ${id}_find ON t ${index}`,
    ),
    `CREATE TABLE child (id int PRIMARY KEY, t_id ${idType}, CONSTRAINT to_t FOREIGN KEY (t_id) REFERENCES t (id) ON DELETE ${onDelete}${isPostgis ? ' DEFERRABLE' : ''})`,
    'INSERT INTO child VALUES (1, 1), (2, NULL)',
    `CREATE VIEW shown AS SELECT ${shown} FROM t x WHERE id > 0 WITH CHECK OPTION`,
    'CREATE VIEW outer_view AS SELECT * FROM shown',
    'CREATE TABLE audit (n int)',
  ];
  if (!isPostgis) {
    return `${statements.join(';\n')};\nCREATE TRIGGER \`touch\` BEFORE UPDATE ON \`t\` FOR EACH ROW BEGIN ${copies} INSERT INTO audit VALUES (1); END//`;
  }
  const watched = ['id', ...each('trigger', () => '@')].join(', ');
  return [
    "SET TimeZone = 'UTC'",
    ...statements,
    ...each('', ({ comment }) => comment && `COMMENT ON COLUMN t.@ IS ${text(comment)}`),
    ...each(
      'policy',
      ({ id }) => `CREATE POLICY ${id}_seen ON t AS RESTRICTIVE TO reader USING (@ IS NOT NULL)`,
    ),
    "COMMENT ON VIEW shown IS 'For the web'; COMMENT ON COLUMN shown.id IS 'Key'",
    'GRANT SELECT ON shown, t TO reader; GRANT UPDATE (id) ON shown TO reader; ALTER VIEW outer_view OWNER TO reader',
    'CREATE MATERIALIZED VIEW kept AS SELECT * FROM shown; CREATE UNIQUE INDEX kept_id ON kept (id)',
    `CREATE FUNCTION touch() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN ${copies} INSERT INTO audit VALUES (1); RETURN NEW; END $$`,
    `CREATE TRIGGER touch BEFORE UPDATE OF ${watched} ON t FOR EACH ROW EXECUTE FUNCTION touch()`,
  ].join(';\n');
}
