// A publish to tables that others made changes only what the analyst changed.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import type { Project } from '../../../src-core/model/project';
import { postgis } from '../../../src-core/sql/dialects/postgis/create';
import { planSql } from '../../../src-core/sql/plan/planner';
import { folders } from '../../support/exported';
import {
  all,
  drop,
  handMadeServers,
  rename,
  set,
  target,
  typeIn,
  type Edit,
  type ServerKind,
} from '../../support/hand-made';

const { servers, schema } = handMadeServers();
const newFolder = folders();
const CONSENT = { allowDataLoss: true };
const BOTH = ['postgis', 'mariadb'] as const;

function loading(project: Project, csv: string): Project {
  const path = join(newFolder(), 'rows.csv');
  writeFileSync(path, csv);
  typeIn(project, 't').source = { path };
  return project;
}

describe('no edit, no step', () => {
  test.each([
    [
      'postgis',
      `CREATE DOMAIN needed AS int NOT NULL;
       CREATE TABLE u (id int PRIMARY KEY, x int, UNIQUE (id, x)); COMMENT ON COLUMN u.id IS 'Key';
       CREATE TABLE t (id int PRIMARY KEY, a int, u_id int, day date, f float8 NOT NULL, n needed,
         plain geometry NOT NULL, typed geometry(Point, 4326), made timestamp DEFAULT now(),
         FOREIGN KEY (n, a) REFERENCES u (id, x) ON UPDATE CASCADE);
       INSERT INTO u VALUES (1, -5); COMMENT ON COLUMN t.u_id IS 'Key';
       INSERT INTO t VALUES (1, -5, 9, 'infinity', 'NaN', 1, 'SRID=4326;POINT EMPTY');
       ALTER TABLE t ADD CHECK (a >= 0) NOT VALID, ADD FOREIGN KEY (u_id) REFERENCES u NOT VALID;
       CREATE TABLE raster (id int PRIMARY KEY, up int REFERENCES raster); CREATE TABLE "Mixed Case" ("Id" int);
       CREATE TABLE parts (day date) PARTITION BY RANGE (day); CREATE TABLE rest PARTITION OF parts DEFAULT;
       CREATE VIEW v AS SELECT * FROM t; CREATE MATERIALIZED VIEW m AS SELECT * FROM u`,
    ],
    [
      'mariadb',
      `CREATE TABLE u (id int PRIMARY KEY);
       CREATE TABLE t (id int PRIMARY KEY, lanes tinyint(1) COMMENT 'Width. Unit: m', day date, u_id int REFERENCES u (id));
       INSERT INTO t VALUES (1, 0, '0000-00-00', NULL), (2, 1, NULL, NULL), (3, 2, NULL, NULL), (4, 4, NULL, NULL);
       CREATE SEQUENCE s; CREATE TABLE numbered (id int PRIMARY KEY DEFAULT nextval(s));
       CREATE VIEW v AS SELECT * FROM t`,
    ],
  ] as const)('%s', async (kind, sql) => {
    const { imported, expectSettled, send, dump } = schema(kind, sql);
    const before = dump();
    const project = await imported();
    expect(typeIn(project, 'v').readOnly).toBe(true);
    await expectSettled(project);
    const said = await send(project);
    expect(said).not.toMatch(/^error/m);
    expect(/info: t.typed has no spatial index/.test(said)).toBe(kind === 'postgis');
    expect(dump()).toBe(before);
    await expectSettled(await imported());
  });

  test.each(['postgis_topology', 'postgis_tiger_geocoder'])(
    'the tables of %s',
    async (extension) => {
      servers.postgis.run(`CREATE EXTENSION ${extension} CASCADE`);
      const isTopology = extension === 'postgis_topology';
      if (isTopology) servers.postgis.run("SELECT topology.CreateTopology('net', 28992)");
      const { imported, expectSettled } = target(
        `${servers.postgis.url}?schema=${isTopology ? 'net' : 'tiger'}`,
      );
      const project = await imported();
      expect(project.featureTypes.length).toBeGreaterThan(isTopology ? 3 : 30);
      await expectSettled(project);
    },
  );

  test('a design that knows no actions, zones or views takes nothing away', async () => {
    const { imported, expectSettled } = schema(
      'postgis',
      `CREATE TABLE t (id int PRIMARY KEY, up int REFERENCES t ON DELETE CASCADE, at timestamp DEFAULT now());
       CREATE VIEW v AS SELECT id FROM t`,
    );
    const newKeys = ['onDelete', 'timeZone', 'defaultTo', 'notKept', 'readOnly'];
    const text = JSON.stringify(await imported(), (key, value) =>
      newKeys.includes(key) ? undefined : value,
    );
    await expectSettled(JSON.parse(text));
  });

  test.each(BOTH)('what commit ae2d789 published to %s', async (kind) => {
    const frozen = (name: string) =>
      readFileSync(join(import.meta.dirname, 'released', name), 'utf8');
    const { expectSettled, plan, send } = schema(kind, frozen(`${kind}.sql`), 'released');
    const project = JSON.parse(frozen('town.ftype.json')) as Project;
    await expectSettled(project);
    expect((await plan(project)).steps).toEqual([]);

    // Restoring the dump has reworded this check in PostgreSQL.
    const edited = structuredClone(project);
    edited.propertyTypes![0]!.values!.push({ value: 'barn' });
    expect(await send(edited)).not.toMatch(/^error/m);
    await expectSettled(edited);
  });

  test('tables and columns that differ only in letter case', async () => {
    const { imported, expectSettled, change, run } = schema(
      'postgis',
      `CREATE TABLE t (id int PRIMARY KEY, "Name" text, name text CHECK (name <> 'x'), "NAME" int UNIQUE);
       CREATE TABLE "T" (id int PRIMARY KEY, "ID" int REFERENCES t ("NAME")); INSERT INTO t VALUES (1, 'a', 'b', 3)`,
    );
    await expectSettled(await imported());
    expect(await change(all(drop('t.Name'), rename('T.ID', 'up')), CONSENT)).not.toMatch(/^error/m);
    expect(run('SELECT name, "NAME", up FROM t LEFT JOIN "T" ON true')).toBe('b|3|');
    await expectSettled(await imported());
  });
});

describe('an edit gives the schema that was written with it', () => {
  /** `{old|new}` marks what the edit changes. */
  async function expectAsWritten(kind: ServerKind, sql: string, edit: Edit): Promise<void> {
    const [before, after] = ['$1', '$2'].map((side) =>
      schema(kind, sql.replace(/\{([^{}|]*)\|([^{}|]*)\}/g, side)),
    );
    expect(await before!.change(edit)).not.toMatch(/^(?:error|warning: \w+ is a view)/m);
    const [got, wanted] = [before!, after!].map(({ dump }) =>
      dump().replace(/,$/gm, '').split('\n').sort(),
    );
    expect(got).toEqual(wanted);
  }
  const widened = all(set('t.id', { type: 'int64' }), set('t.up', { type: 'int64' }));

  test('PostGIS: collations, sequences, keys, views, geography, curves and empty shapes', () =>
    expectAsWritten(
      'postgis',
      `CREATE TABLE t (id {serial|bigserial} PRIMARY KEY, name varchar({9|40}) COLLATE "C" UNIQUE DEFERRABLE,
         up {int|bigint} REFERENCES t ON DELETE CASCADE DEFERRABLE, area geography({|Multi}Polygon),
         arc geometry(CircularString, {4326|3857}));
       INSERT INTO t (name, area, arc) VALUES ('a', '{|MULTI}POLYGON EMPTY',
         ST_Transform('SRID=4326;CIRCULARSTRING(0 0,1 1,2 0)'::geometry, {4326|3857}));
       CREATE VIEW v AS SELECT name FROM t; COMMENT ON VIEW v IS 'Names'; GRANT SELECT ON v TO reader`,
      all(
        widened,
        set('t.name', { length: 40 }),
        set('t.area', { geometry: { type: 'MultiPolygon', crs: 'EPSG:4326' } }),
        set('t.arc', { geometry: { type: 'LineString', crs: 'EPSG:3857' } }),
      ),
    ));

  test('PostGIS: a second parent, MATCH FULL, partitions and a view on a view', () =>
    expectAsWritten(
      'postgis',
      `CREATE TYPE state AS ENUM ('planned'{|, 'built'});
       CREATE TABLE class (id int PRIMARY KEY, up int REFERENCES class MATCH FULL {|ON DELETE CASCADE} DEFERRABLE);
       CREATE TABLE versioned (nr int, state state); CREATE TABLE located (height {int|bigint});
       CREATE TABLE house (PRIMARY KEY (nr)) INHERITS (versioned, located); INSERT INTO house VALUES (1, 'planned', 2);
       CREATE TABLE reading (day date, note varchar({9|40})) PARTITION BY RANGE (day);
       CREATE TABLE rest PARTITION OF reading DEFAULT;
       CREATE VIEW v AS SELECT * FROM house, rest; CREATE VIEW w AS SELECT * FROM v`,
      all(
        set('class.up', {
          references: { featureType: 'class', property: 'id', onDelete: 'cascade' },
        }),
        ...['located', 'house'].map((table) => set(`${table}.height`, { type: 'int64' })),
        set('reading.note', { length: 40 }),
        (project) => void project.propertyTypes![0]!.values!.push({ value: 'built' }),
      ),
    ));

  test('MariaDB: collations, prefix lengths, FULLTEXT and actions', () =>
    expectAsWritten(
      'mariadb',
      `CREATE TABLE t (id {int|bigint} AUTO_INCREMENT PRIMARY KEY, name varchar({9|40}) COLLATE utf8mb4_bin,
         up {int|bigint}, KEY start (name(3)), FULLTEXT words (name),
         FOREIGN KEY (up) REFERENCES t (id) ON DELETE CASCADE);
       CREATE TABLE u (id int PRIMARY KEY, up int, FOREIGN KEY (up) REFERENCES u (id) {|ON DELETE CASCADE});
       INSERT INTO t (name) VALUES ('a')`,
      all(
        widened,
        set('t.name', { length: 40 }),
        set('u.up', { references: { featureType: 'u', property: 'id', onDelete: 'cascade' } }),
      ),
    ));
});

describe.each(BOTH)('%s: what depends on a column', (kind) => {
  const trigger =
    kind === 'postgis'
      ? `CREATE FUNCTION fill() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN NEW.b := NEW.a + 1; RETURN NEW; END $$;
         CREATE TRIGGER fill BEFORE INSERT ON t FOR EACH ROW EXECUTE FUNCTION fill()`
      : 'CREATE TRIGGER fill BEFORE INSERT ON t FOR EACH ROW SET NEW.b = NEW.a + 1';

  test('a trigger, a view and a stored style follow a rename; a drop needs consent', async () => {
    const { change, run, name } = schema(
      kind,
      `CREATE TABLE t (id int PRIMARY KEY, a int, b int); CREATE VIEW v AS SELECT a FROM t; ${trigger};
       CREATE TABLE layer_styles (id int PRIMARY KEY, f_table_schema text, f_table_name text,
         f_geometry_column text, stylename text, styleqml text, stylesld text)`,
    );
    run(
      `INSERT INTO layer_styles VALUES (1, '${name}', 't', NULL, 'by a', '<renderer-v2 attr="a"/>', NULL)`,
    );
    expect(await change(rename('t.a', 'z'))).toMatch(/Writes the new names into .*trigger fill/);
    run('INSERT INTO t (id, z) VALUES (1, 4)');
    expect(run('SELECT b FROM t UNION ALL SELECT a FROM v')).toBe('5\n4');
    expect(run('SELECT styleqml FROM layer_styles')).toBe('<renderer-v2 attr="z"/>');

    const refusal = await change(drop('t.z'));
    for (const what of ['consent', 'the trigger fill', 'the view', 'the stored style "by a"']) {
      expect(refusal).toContain(what);
    }
    await change(drop('t.z'), CONSENT);
    expect(run('INSERT INTO t (id) VALUES (2); SELECT count(*) FROM t')).toBe('2');
  });

  test('all that goes with a dropped column is named', async () => {
    const { change, run } = schema(
      kind,
      `CREATE TABLE u (x int, y int, PRIMARY KEY (x, y));
       CREATE TABLE t (id int PRIMARY KEY, a int, b int, c int, CONSTRAINT in_order CHECK (a % 9 < b),
         CONSTRAINT to_u FOREIGN KEY (a, b) REFERENCES u (x, y));
       ${kind === 'postgis' ? 'CREATE UNIQUE INDEX some_c ON t (c) WHERE a > 0; CREATE UNIQUE INDEX with_a ON t (b) INCLUDE (a)' : 'CREATE UNIQUE INDEX some_c ON t (c, a); CREATE INDEX with_a ON t (b, a)'}`,
    );
    expect(await change(drop('t.a'))).toMatch(/consent.*in_order/);
    const said = await change(drop('t.a'), CONSENT);
    for (const name of ['in_order', 'to_u', 'some_c', 'with_a'])
      expect(said).toMatch(new RegExp(`Drops .* ${name}`));
    run('INSERT INTO t VALUES (1, 1, 1)');
  });

  test.each(['b int, CONSTRAINT rule CHECK', 'b int CHECK'])(
    'a new maximum keeps the rest of %s',
    async (head) => {
      const { change, run } = schema(
        kind,
        `CREATE TABLE t (id int PRIMARY KEY, ${head} (b BETWEEN 1 AND 9 AND b <> 5))`,
      );
      await change(set('t.b', { max: 20 }));
      run('INSERT INTO t VALUES (1, 15)');
      for (const value of [5, 0, 21])
        expect(() => run(`INSERT INTO t VALUES (2, ${value})`)).toThrow(/constraint/i);
    },
  );

  test('a column in a check on two is converted', async () => {
    const { change, run } = schema(
      kind,
      'CREATE TABLE t (id int PRIMARY KEY, a int, b int, CHECK (a < b)); INSERT INTO t VALUES (1, 1, 2)',
    );
    expect(await change(set('t.a', { type: 'float64' }))).not.toMatch(/^error/m);
    expect(() => run('INSERT INTO t VALUES (2, 2.5, 2)')).toThrow(/constraint/i);
  });

  test('actions, defaults of today and relations over two columns can be edited', async () => {
    const { change, run } = schema(
      kind,
      `CREATE TABLE u (x int, y int, PRIMARY KEY (x, y)); INSERT INTO u VALUES (1, 1), (2, 2);
       CREATE TABLE t (id int PRIMARY KEY, a int, b int, day date, up int REFERENCES t (id) ON DELETE CASCADE);
       INSERT INTO t VALUES (1, 1, 2, NULL, NULL)`,
    );
    const relate = (project: Project) => {
      const key = { properties: ['a', 'b'], featureType: 'u', references: ['x', 'y'] };
      typeIn(project, 't').foreignKeys = [{ ...key, onDelete: 'cascade' }];
    };
    expect(await change(relate)).toMatch(/1 row on the server does not fit/);
    run('UPDATE t SET b = 1');
    const references = { featureType: 't', property: 'id' };
    await change(all(relate, set('t.day', { defaultTo: 'today' }), set('t.up', { references })));
    run('INSERT INTO t (id, a, b, up) VALUES (2, 2, 2, 1)');
    expect(() => run('DELETE FROM t WHERE id = 1')).toThrow(/foreign key/i);
    expect(run('SELECT id FROM t WHERE day = CURRENT_DATE')).toBe('2');
    expect(run('DELETE FROM u WHERE x = 2; SELECT id FROM t')).toBe('1');
  });

  test('a plan that cannot run says so', async () => {
    const { imported, plan } = schema(
      kind,
      `CREATE TABLE t (id int PRIMARY KEY); INSERT INTO t VALUES (1);
       CREATE TABLE other (t_id int REFERENCES t (id))`,
    );
    const errorsOf = async (...request: Parameters<typeof plan>) =>
      (await plan(...request)).diagnostics
        .flatMap(({ severity, message }) => (severity === 'error' ? message : []))
        .join();
    const replacing = loading(await imported('t'), 'id\n7\n');
    expect(await errorsOf(replacing, { withData: true, mode: 'replace' })).toMatch(
      /cannot be replaced.*other/,
    );
    const keyless = await imported('t');
    delete typeIn(keyless, 't').primaryKey;
    expect(await errorsOf(keyless)).toMatch(/other needs that key/);
  });

  test('a plan says that an edit to a view is not published', async () => {
    const own =
      kind === 'postgis' ? 'typed geometry(PointZ, 4326), name citext' : 'lanes tinyint(1)';
    const { imported, plan } = schema(
      kind,
      `CREATE TABLE t (id int PRIMARY KEY, a varchar(9), geom geometry, ${own});
       INSERT INTO t (id, geom${kind === 'mariadb' ? ', lanes' : ''})
         VALUES (1, ST_GeomFromText('POINT(1 2)', 4326)${kind === 'mariadb' ? ', 4' : ''});
       CREATE VIEW v AS SELECT * FROM t`,
    );
    const project = await imported();
    const warnings = async () =>
      (await plan(structuredClone(project))).diagnostics.flatMap(({ code, message }) =>
        code === 'view-kept' ? message : [],
      );
    expect(await warnings()).toEqual([]);
    all(rename('v.a', 'b'), drop('v.geom'))(project);
    expect(await warnings()).toEqual([
      expect.stringMatching(/^v is a view.*a is renamed to b.*geom is dropped/),
    ]);
  });

  test('a plan says where it goes and how many rows it deletes', async () => {
    const { imported, plan, name } = schema(
      kind,
      'CREATE TABLE t (id int PRIMARY KEY); INSERT INTO t VALUES (1), (2)',
    );
    const { place, tables } = await plan(loading(await imported(), 'id\n7\n'), {
      withData: true,
      mode: 'replace',
    });
    expect(place).toMatch(new RegExp(`the (schema|database) ${name} `));
    expect(tables[0]!.deletedRows).toBe(2);
  });
});

describe('MariaDB', () => {
  test('converting or filling one column leaves the others, and fires no trigger', async () => {
    const { change, run } = schema(
      'mariadb',
      `CREATE TABLE t (id int PRIMARY KEY, a boolean, b int, n int DEFAULT 0, changed timestamp NULL ON UPDATE current_timestamp);
       INSERT INTO t VALUES (1, 1, NULL, 0, '2001-01-01');
       CREATE TRIGGER counts BEFORE UPDATE ON t FOR EACH ROW SET NEW.n = OLD.n + 1`,
    );
    const said = await change((project) => {
      all(set('t.a', { type: 'text' }), set('t.b', { required: true, default: 3 }))(project);
      typeIn(project, 't').properties.push({ name: 'ref', type: 'uuid', generated: true });
    });
    expect(said).not.toMatch(/^error/m);
    expect(said).toContain('the trigger counts');
    expect(run('SELECT a, b, n, changed, ref IS NULL FROM t')).toBe(
      'true\t3\t0\t2001-01-01 00:00:00\t0',
    );
    expect(run('UPDATE t SET b = 4; SELECT n FROM t')).toBe('1');
  });

  test.each(['b int, CHECK (a <> 5)', 'b int AS (a + 1)', 'b int DEFAULT (a + 1)'])(
    'a column is renamed in %s, though a query gave the table an alias',
    async (rest) => {
      const { imported, send, run } = schema(
        'mariadb',
        `CREATE TABLE t (id int PRIMARY KEY, a int, ${rest})`,
      );
      const project = await imported();
      rename('t.a', 'z')(project);
      run('FLUSH TABLES t; SELECT * FROM t other');
      expect(await send(project)).not.toMatch(/^error/m);
      expect(run('SHOW CREATE TABLE t')).toMatch(/`z` (?:<> 5|\+ 1)/);
    },
  );

  test('a tinyint(1) with other numbers is a number, and keeps them as text', async () => {
    const { imported, change, run } = schema(
      'mariadb',
      'CREATE TABLE t (id int PRIMARY KEY, lanes tinyint(1)); INSERT INTO t VALUES (1, 1), (2, 4)',
    );
    expect(typeIn(await imported(), 't').properties[1]!.type).toBe('int16');
    expect(await change(set('t.lanes', { type: 'text' }))).not.toMatch(/^error/m);
    expect(run('SELECT lanes FROM t ORDER BY id')).toBe('1\n4');
  });

  test('what partitions and history forbid is refused in the plan', async () => {
    const { imported, plan } = schema(
      'mariadb',
      `CREATE TABLE t (day date, nr int) PARTITION BY HASH (year(day));
       CREATE TABLE kept (a varchar(9)) WITH SYSTEM VERSIONING`,
    );
    const project = await imported();
    all(set('t.nr', { unique: true }), set('kept.a', { length: 20 }))(project);
    typeIn(project, 't').properties.push({
      name: 'geom',
      type: 'geometry',
      geometry: { type: 'Point' },
    });
    const said = (await plan(project)).diagnostics.map(({ message }) => message).join();
    expect(said).toMatch(/key of t has to include day/);
    expect(said).toMatch(/t is partitioned, and can have no shapes/);
    expect(said).toMatch(/kept keeps its history/);
  });

  test('what would fail is refused before the first step', async () => {
    const { change, dump } = schema(
      'mariadb',
      `CREATE TABLE t (id int PRIMARY KEY, a int, b varchar(9), c text, d varchar(9) CHARSET latin1,
         KEY pair (b, c(4)), FULLTEXT words (d)) CHARSET utf8mb4`,
    );
    const before = dump();
    const failing = all(set('t.a', { type: 'int64' }), set('t.d', { default: '家' }));
    expect(await change(failing)).toMatch(/On an empty copy of t the server says .*default/);
    expect(await change(set('t.b', { length: 768 }))).toMatch(/consent.*Drops the index pair/);
    const toNumber = set('t.d', { type: 'int32', length: undefined });
    expect(await change(toNumber)).toMatch(/consent.*Drops the index words/);
    expect(dump()).toBe(before);
  });
});

describe('PostGIS', () => {
  const made = (sql: string) => schema('postgis', sql);

  test('row-level security cannot hide a row from a check', async () => {
    const { address, name, run } = made(
      `CREATE TABLE t (id int PRIMARY KEY, a float8, b int); INSERT INTO t VALUES (1, 12.5, 1);
       CREATE ROLE keeper LOGIN; ALTER TABLE t OWNER TO keeper, ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY`,
    );
    run(`GRANT ALL ON SCHEMA ${name} TO keeper`);
    const project = await target(address).imported();
    const keeper = target(address.replace('postgres@', 'keeper@'));
    for (const edit of [set('t.a', { type: 'int32' }), drop('t.b')]) {
      const edited = structuredClone(project);
      edit(edited);
      expect(await keeper.send(edited, CONSENT)).toMatch(
        /error: Row-level security hides rows of t/,
      );
    }
    expect(run('SELECT * FROM t')).toBe('1|12.5|1');
  });

  test('a change of other values rolls back', async () => {
    const { change, run } = made(
      `CREATE TABLE t (id int PRIMARY KEY, a int); INSERT INTO t VALUES (1, NULL), (2, 2);
       CREATE RULE purge AS ON UPDATE TO t DO ALSO DELETE FROM t WHERE id = 2`,
    );
    expect(await change(set('t.a', { required: true, default: 1 }))).toMatch(
      /Other values of t .*Nothing was changed/,
    );
    expect(run('SELECT count(*) FROM t')).toBe('2');
  });

  test('inheritance is imported as extends, and follows its parent', async () => {
    const { imported, change, run, expectSettled } = made(
      `CREATE TABLE t (id int PRIMARY KEY, a int CHECK (a > 0), old text, geom geometry(Point, 4326));
       CREATE TABLE kid (own text) INHERITS (t); CREATE TABLE grandkid () INHERITS (kid);
       CREATE INDEX ON kid (a); INSERT INTO kid VALUES (1, 2, 'x', NULL, 'y')`,
    );
    const project = await imported();
    expect(typeIn(project, 'kid')).toMatchObject({ extends: 't', properties: [{ name: 'own' }] });
    await expectSettled(project);
    const said = await change((one) => {
      all(set('t.a', { type: 'int64' }), rename('t.a', 'b'), drop('t.old'))(one);
      typeIn(one, 'kid').indexes = [{ properties: ['b'] }];
      typeIn(one, 't').properties.push({ name: 'added', type: 'int32', default: 3, min: 1 });
    }, CONSENT);
    expect(said).not.toMatch(/^error/m);
    expect(run('SELECT b, pg_typeof(b), own, added FROM kid')).toBe('2|bigint|y|3');
  });

  test('a key that partitions cannot have is refused in the plan', async () => {
    const { imported, plan } = made('CREATE TABLE t (day date, nr int) PARTITION BY RANGE (day)');
    const project = await imported();
    set('t.nr', { unique: true })(project);
    const { diagnostics } = await plan(project);
    expect(diagnostics.map(({ message }) => message).join()).toMatch(/key of t has to include day/);
  });

  test('a new code of an enum can be loaded at once', async () => {
    const { imported, send, run } = made(
      "CREATE TYPE use AS ENUM ('a'); CREATE TABLE t (id int PRIMARY KEY, u use)",
    );
    const project = loading(await imported(), 'id,u\n1,b\n');
    project.propertyTypes![0]!.values!.push({ value: 'b' });
    expect(await send(project, { withData: true })).not.toMatch(/^error/m);
    expect(run('SELECT u, pg_typeof(u) FROM t')).toBe('b|use');
  });

  test('a citext gets a length, and a domain that others use too leaves its check', async () => {
    const { imported, send, run, expectSettled } = made(
      `CREATE DOMAIN code AS varchar(3) NOT NULL CHECK (VALUE <> 'no');
       CREATE TABLE t (id int PRIMARY KEY, a citext CHECK (length(a) <= 2), b code); CREATE TABLE other (b code)`,
    );
    const project = await imported('t');
    set('t.a', { length: 4 })(project);
    project.propertyTypes![0]!.length = 9;
    expect(await send(project)).not.toMatch(/^error/m);
    await expectSettled(project);
    expect(
      run("INSERT INTO t VALUES (1, 'ABCD', 'longer'); SELECT id FROM t WHERE a = 'abcd'"),
    ).toBe('1');
    for (const row of ["'abcde', 'x'", "'a', 'no'", "'a', NULL"]) {
      expect(() => run(`INSERT INTO t VALUES (2, ${row})`)).toThrow(/violates/);
    }
    expect(() => run("INSERT INTO other VALUES ('longer')")).toThrow(/too long/);
  });

  test.each([
    'geometry',
    "geometry CONSTRAINT enforce_srid_geom CHECK (st_srid(geom) = 4326) CHECK (geometrytype(geom) = 'POINT')",
  ])('a new CRS transforms a %s', async (type) => {
    const { change, run } = made(
      `CREATE TABLE t (id int PRIMARY KEY, geom ${type}); INSERT INTO t VALUES (1, 'SRID=4326;POINT(1 0)')`,
    );
    await change(
      (project) => void (typeIn(project, 't').properties[1]!.geometry!.crs = 'EPSG:3857'),
    );
    expect(run('SELECT ST_SRID(geom), round(ST_X(geom)) FROM t')).toBe('3857|111319');
    const insert = () => run("INSERT INTO t VALUES (2, 'SRID=4326;POINT(1 0)')");
    if (type === 'geometry') insert();
    else expect(insert).toThrow(/enforce_srid_geom/);
  });

  test('what cannot work with another kind of value is dropped only with consent', async () => {
    const { change, run } = made(
      `CREATE TABLE t (id int PRIMARY KEY, a int CONSTRAINT odd CHECK (a % 2 = 1), twice int GENERATED ALWAYS AS (a * 2) STORED);
       INSERT INTO t VALUES (1, 3); CREATE VIEW sums AS SELECT sum(a) FROM t; CREATE VIEW plain AS SELECT a FROM t`,
    );
    const refusal = await change(set('t.a', { type: 'text' }));
    expect(refusal).toMatch(/consent.*check odd.*formula of t.twice.*view sums/);
    expect(refusal).not.toContain('plain');
    await change(set('t.a', { type: 'text' }), CONSENT);
    expect(run('SELECT pg_typeof(p.a), twice FROM plain p, t')).toBe('text|6');
  });

  test('a generated column is made again when the column that it reads widens', async () => {
    const { change, run } = made(
      `CREATE TABLE t (id int PRIMARY KEY, a int, half int GENERATED ALWAYS AS (a / 2) STORED UNIQUE);
       INSERT INTO t VALUES (1, 4); CREATE VIEW v AS SELECT half FROM t`,
    );
    await change(set('t.a', { type: 'int64' }), CONSENT);
    expect(run('INSERT INTO t (id, a) VALUES (2, 6); SELECT half FROM v ORDER BY 1')).toBe('2\n3');
    expect(() => run('INSERT INTO t (id, a) VALUES (3, 7)')).toThrow(/t_half_key/);
  });

  test('an export of the saved project lists what it cannot keep', async () => {
    const { imported } = made(
      `CREATE TABLE t (id int PRIMARY KEY, at timestamp, c char(3), j jsonb); CREATE TABLE kid () INHERITS (t);
       CREATE INDEX by_j ON t USING gin (j); CREATE INDEX by_at ON t USING brin (at);
       CREATE TRIGGER quiet BEFORE UPDATE ON t FOR EACH ROW EXECUTE FUNCTION suppress_redundant_updates_trigger()`,
    );
    const { tables, diagnostics } = planSql(await imported(), { settings: {} }, postgis);
    expect(tables[0]!.columns[1]!.sqlType).toBe('timestamp');
    const losses = diagnostics
      .flatMap(({ severity, message }) => (severity === 'warning' ? message : []))
      .join('\n');
    for (const what of [
      'gin method',
      'brin method',
      'character(3)',
      'trigger quiet',
      'inheritance from t',
    ]) {
      expect(losses).toContain(what);
    }
  });
});
