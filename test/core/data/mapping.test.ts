import { describe, expect, it } from 'vitest';
import type { TypeData } from '../../../src-core/data/check';
import { orderRows, positionOf, readRows, stretchOf } from '../../../src-core/data/table';
import type { RowSelection } from '../../../src-core/data/profile/report';
import { applyChanges } from '../../../src-core/model/change';
import type { Property } from '../../../src-core/model/project';
import {
  dataOf,
  memoryLayer,
  projectOf,
  times,
  typeOf,
  type Fields,
} from '../../support/memory-layer';

const open = (properties: Property[], fields: Fields) =>
  dataOf(projectOf(typeOf('t', properties)), { t: memoryLayer(fields) });
const allRows = (data: TypeData) =>
  readRows(
    data,
    times(100, (row) => row),
  );
const column = async (data: TypeData, name: string) =>
  (await allRows(data)).map(({ values }) => values[name]);

describe('reading through a design', () => {
  it('finds a field by from, id and name, and the default geometry by itself', async () => {
    const data = open(
      [
        { name: 'x', from: 'A' },
        { id: 'B', name: 'y' },
        { id: 'old', name: 'C' },
        { id: 'B_2', name: 'B', default: 'new' },
        { name: 'shape', geometry: { type: 'Point' } },
      ],
      {
        A: ['text', ['a']],
        B: ['text', ['b']],
        C: ['text', ['c']],
        g: ['geometry', [{ type: 'Point', coordinates: [1, 2] }]],
      },
    );
    expect((await allRows(data))[0]!.values).toEqual({
      x: 'a',
      y: 'b',
      C: 'c',
      B: 'new',
      shape: 'Point',
    });
    expect(data.reader.diagnostics).toEqual([]);
  });

  it('applies nullValues and valueMap to the values as the source has them', async () => {
    const data = open(
      [
        {
          name: 'n',
          type: 'float64',
          sourceFormat: '#.###,#',
          nullValues: [-9999],
          valueMap: [{ from: 'half', to: 0.5 }],
        },
      ],
      { n: ['text', ['1.250,5', '-9999', 'half', 'x']] },
    );
    const rows = await allRows(data);
    expect(rows.map(({ values }) => values.n)).toEqual([1250.5, null, 0.5, 'x']);
    expect(rows.map(({ problems }) => problems)).toEqual([{}, {}, {}, { n: 'Not a number.' }]);
  });

  it('passes a column that needs no conversion through untouched', async () => {
    const { reader } = open([{ name: 'b', from: 'a' }], { a: ['text', ['x']] });
    const columns = [];
    for await (const batch of reader.read()) columns.push(batch.properties.get('b')!);
    expect(columns[0]!.column).toBe(columns[0]!.source);
  });

  it('keeps 64-bit integers exact, in lists too', async () => {
    const data = open(
      [
        { name: 'text', from: 'id' },
        { name: 'real', from: 'id', type: 'float64' },
        { name: 'ids', type: 'int64', maxOccurs: 'unbounded' },
      ],
      { id: ['int64', ['2305843009223239037']], ids: ['json', ['[2305843009223239037, "7"]']] },
    );
    const [{ values, problems }] = await allRows(data);
    expect(values).toMatchObject({ text: '2305843009223239037', ids: ['2305843009223239037', 7] });
    expect(Object.keys(problems)).toEqual(['real']);
  });

  it('computes in dependency order, with totals over all rows', async () => {
    const data = open(
      [
        { name: 'share', type: 'float64', expression: "properties.twice / sum(features, 'twice')" },
        { name: 'twice', type: 'int32', expression: 'properties.__proto__ * 2' },
        { name: '__proto__', type: 'int32', from: 'n' },
        { name: 'picked', expression: "properties['__pro' + 'to__']" },
      ],
      { n: ['int32', times(10, (row) => row + 1)] },
    );
    const [row] = await readRows(data, [9]);
    expect(row!.values).toMatchObject({ share: 20 / 110, twice: 20, picked: '10' });
  });

  it('leaves a cycle empty and says so', async () => {
    const data = open([{ name: 'a' }, { name: 'b', required: true, expression: 'properties.b' }], {
      a: ['text', ['x']],
    });
    expect(await allRows(data)).toEqual([{ row: 0, values: { a: 'x', b: null }, problems: {} }]);
    expect(data.reader.diagnostics.map(({ code }) => code)).toEqual(['not-computed']);
  });

  it('names missing and unread fields, with fixes that mend them', async () => {
    const layers = { t: memoryLayer({ STREET: ['text', ['Kerk']], N: ['int32', [1]] }) };
    let project = projectOf(typeOf('t', [{ name: 'n', from: 'STRET' }]));
    for (const code of ['missing-field', 'unread-fields']) {
      const [diagnostic] = dataOf(project, layers).reader.diagnostics;
      expect(diagnostic!.code).toBe(code);
      project = applyChanges(project, diagnostic!.fixes![0]!.changes);
    }
    expect(dataOf(project, layers).reader.diagnostics).toEqual([]);
    expect(await column(dataOf(project, layers), 'N_2')).toEqual([1]);
  });
});

describe('the table', () => {
  const layer = memoryLayer({
    use: ['text', ['r', 'o', null, 'r', 'o', 'r', 'o', 'r', 'x']],
    size: ['text', ['10', '9', '2.5', null, 'big', '-1', '10', '100', '3']],
    street: ['text', ['a 10', 'A 9', 'É', 'f', 'b', 'b', 'b', 'b', 'b']],
  });
  const properties: Property[] = [
    { name: 'use', values: [{ value: 'r', label: 'Shop' }, { value: 'o' }] },
    { name: 'size', type: 'decimal', max: 9 },
    { name: 'street' },
  ];
  const data = dataOf(projectOf(typeOf('t', properties)), { t: layer });

  it.each<[RowSelection, number[]]>([
    [{ sort: { property: 'size', descending: false } }, [5, 2, 8, 1, 0, 6, 7, 3, 4]],
    [{ sort: { property: 'size', descending: true } }, [7, 0, 6, 1, 8, 2, 5, 3, 4]],
    [{ sort: { property: 'street', descending: false } }, [1, 0, 4, 5, 6, 7, 8, 2, 3]],
    [{ filters: [{ property: 'use', operator: '=', text: 'shop' }] }, [0, 3, 5, 7]],
    [{ filters: [{ operator: 'contains', text: 'BI' }] }, [4]],
    [{ filters: [{ property: 'size', operator: '>=', text: '9.5' }] }, [0, 6, 7]],
    [{ filters: [{ property: 'size', operator: 'empty', text: '' }] }, [3]],
    [{ violation: { property: 'size', rule: 'min' } }, []],
    [
      {
        violation: { property: 'size', rule: 'max' },
        filters: [{ operator: 'contains', text: 'sho' }],
        sort: { property: 'size', descending: true },
      },
      [7, 0],
    ],
  ])('selects %j', async (selection, rows) => {
    const order = await orderRows(data, selection);
    expect(stretchOf(order, 0, 100)).toEqual(rows);
    expect(rows.map((row) => positionOf(order, row))).toEqual([...rows.keys()]);
  });

  it('reads nothing for the plain order or for one it knows', async () => {
    const selection = { sort: { property: 'use', descending: true } };
    await orderRows(data, selection);
    layer.reads.length = 0;
    await orderRows(data, selection);
    expect(stretchOf(await orderRows(data, {}), 7, 5)).toEqual([7, 8]);
    expect(layer.reads).toEqual([]);
  });
});
