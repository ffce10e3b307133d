// The spatial index. Inserting a million boxes into an R*Tree takes longer than all the rest of an
// export, so they are sorted into tiles (STR) and written to its tables as finished nodes.
import { withRoom } from '../../../../src-core/util/typed-arrays';
import { quoteText } from '../../../../src-core/formats/geopackage/ddl';
import { quoteName } from '../../../../src-core/util/quote';
import type { GpkgTable } from '../../../../src-core/formats/geopackage/plan';
import { FILE, type Connection } from '../../../pipeline/sqlite';
import { firstValue, registerExtension } from './catalog';

type Box = [west: number, east: number, south: number, north: number];

const CELL_BYTES = 24;
const ROOT = 1;
const SORT_STEPS = 2 ** 20;
const PAIRS_AT_ONCE = 20_000;

const single = new Float32Array(1);
const singleBits = new Int32Array(single.buffer);

/** Boxes as an R*Tree has them: west, east, south, north, rounded outwards to 32 bits. */
export class Boxes {
  count = 0;
  /** Exact, in the same order. */
  readonly extent = Float64Array.of(Infinity, -Infinity, Infinity, -Infinity);
  /** Six words for each: the high and low half of its key, and its sides. */
  words: Int32Array = new Int32Array(0);
  sides: Float32Array = new Float32Array(0);

  /** Spares growing, for a known number of boxes. */
  reserve(count: number): void {
    if (6 * count <= this.words.length) return;
    this.words = withRoom(this.words, 6 * count);
    this.sides = new Float32Array(this.words.buffer);
  }

  add(key: number | bigint, west: number, east: number, south: number, north: number): void {
    this.reserve(this.count + 1);
    const { words, sides, extent } = this;
    const at = 6 * this.count++;
    const isNumber = typeof key === 'number';
    words[at] = isNumber ? Math.floor(key / 2 ** 32) : Number(key >> 32n);
    words[at + 1] = isNumber ? key : Number(BigInt.asIntN(32, key));
    sides[at + 2] = -roundedUp(-west);
    sides[at + 3] = roundedUp(east);
    sides[at + 4] = -roundedUp(-south);
    sides[at + 5] = roundedUp(north);
    if (west < extent[0]!) extent[0] = west;
    if (east > extent[1]!) extent[1] = east;
    if (south < extent[2]!) extent[2] = south;
    if (north > extent[3]!) extent[3] = north;
  }

  keyAt(index: number): number | bigint {
    const high = this.words[6 * index]!;
    const low = this.words[6 * index + 1]! >>> 0;
    return high === 0 ? low : (BigInt(high) << 32n) + BigInt(low);
  }
}

/** Also sets the extent of the table. `boxes` are those of all its rows. */
export function createSpatialIndex(db: Connection, table: GpkgTable, boxes: Boxes): void {
  const name = `rtree_${table.name}_${table.shape!.name}`;
  db.exec(
    `CREATE VIRTUAL TABLE ${FILE}.${quoteName(name)} USING rtree(id, minx, maxx, miny, maxy)`,
  );
  if (boxes.count > 0) pack(db, name, boxes);
  db.exec(triggersSql(name, table));
  registerExtension(db, 'rtree', table.name, table.shape!.name);
  setExtent(db, table, boxes);
}

/** Leaves the triggers and the registration of the index as they are. */
export function refillSpatialIndex(db: Connection, table: GpkgTable, boxes: Boxes): void {
  const name = `rtree_${table.name}_${table.shape!.name}`;
  const index = `${FILE}.${quoteName(name)}`;
  db.exec(
    `DROP TABLE ${index}; CREATE VIRTUAL TABLE ${index} USING rtree(id, minx, maxx, miny, maxy)`,
  );
  if (boxes.count > 0) pack(db, name, boxes);
  setExtent(db, table, boxes);
}

export function setExtent(db: Connection, table: GpkgTable, boxes: Boxes): void {
  const extent = Array.from(boxes.extent, (side) => (boxes.count > 0 ? side : null));
  db.prepare(
    `UPDATE ${FILE}.gpkg_contents SET min_x = ?, max_x = ?, min_y = ?, max_y = ?
      WHERE table_name = ${quoteText(table.name)}`,
  ).run(extent);
}

function pack(db: Connection, name: string, leaves: Boxes): void {
  const part = (suffix: string): string => `${FILE}.${quoteName(`${name}_${suffix}`)}`;
  const nodeBytes = firstValue(db, `SELECT length(data) FROM ${part('node')}`)!;
  const capacity = Math.floor((nodeBytes - 4) / CELL_BYTES);
  const store = db.prepare(`REPLACE INTO ${part('node')} VALUES (?, ?)`);
  const node = Buffer.alloc(nodeBytes);
  const view = new DataView(node.buffer, node.byteOffset);
  let lastNumber = ROOT;

  for (let boxes = leaves, depth = 0; ; depth++) {
    const isRoot = boxes.count <= capacity;
    const order = tileOrder(boxes, capacity);
    const holders = new Uint32Array(boxes.count);
    const above = new Boxes();
    for (let first = 0; first < boxes.count; first += capacity) {
      const members = order.subarray(first, first + capacity);
      const number = isRoot ? ROOT : ++lastNumber;
      node.fill(0);
      view.setUint16(0, isRoot ? depth : 0);
      view.setUint16(2, members.length);
      above.add(number, ...fillNode(view, boxes, members));
      for (const member of members) holders[member] = number;
      store.run([number, node]);
    }
    storeHolders(db, part(depth === 0 ? 'rowid' : 'parent'), boxes, holders);
    if (isRoot) return;
    boxes = above;
  }
}

/** Returns the box around the members. */
function fillNode(view: DataView, { words, sides }: Boxes, members: Uint32Array): Box {
  const box: Box = [Infinity, -Infinity, Infinity, -Infinity];
  for (let cell = 0; cell < members.length; cell++) {
    const at = 6 * members[cell]!;
    for (let word = 0; word < 6; word++) {
      view.setInt32(4 + CELL_BYTES * cell + 4 * word, words[at + word]!);
    }
    box[0] = Math.min(box[0], sides[at + 2]!);
    box[1] = Math.max(box[1], sides[at + 3]!);
    box[2] = Math.min(box[2], sides[at + 4]!);
    box[3] = Math.max(box[3], sides[at + 5]!);
  }
  return box;
}

/** One JSON text for many rows, as binding each value is several times slower. */
function storeHolders(db: Connection, table: string, boxes: Boxes, holders: Uint32Array): void {
  const insert = db.prepare(
    `INSERT INTO ${table} SELECT CAST(key AS INTEGER), value FROM json_each(?)`,
  );
  for (let first = 0; first < boxes.count; first += PAIRS_AT_ONCE) {
    const pairs: string[] = [];
    const end = Math.min(first + PAIRS_AT_ONCE, boxes.count);
    for (let at = first; at < end; at++) pairs.push(`"${boxes.keyAt(at)}":${holders[at]}`);
    insert.run([`{${pairs.join()}}`]);
  }
}

/** West to east in slices, and south to north within each. */
function tileOrder(boxes: Boxes, capacity: number): Uint32Array {
  const { count } = boxes;
  const order = new Uint32Array(count);
  for (let index = 0; index < count; index++) order[index] = index;
  sortAlong(order, boxes, 2);
  const slice = capacity * Math.ceil(Math.sqrt(count / capacity));
  for (let first = 0; first < count; first += slice) {
    sortAlong(order.subarray(first, first + slice), boxes, 4);
  }
  return order;
}

/** Place and index share one double, so that the sort needs no callback. */
function sortAlong(order: Uint32Array, { sides }: Boxes, word: number): void {
  const keys = new Float64Array(order.length);
  let [low, high] = [Infinity, -Infinity];
  for (let at = 0; at < order.length; at++) {
    const centre = sides[6 * order[at]! + word]! + sides[6 * order[at]! + word + 1]!;
    keys[at] = Number.isFinite(centre) ? centre : 0;
    low = Math.min(low, keys[at]!);
    high = Math.max(high, keys[at]!);
  }
  for (let at = 0; at < order.length; at++) {
    keys[at] =
      Math.floor(((keys[at]! - low) / (high - low || 1)) * SORT_STEPS) * 2 ** 32 + order[at]!;
  }
  // A Uint32Array keeps the low 32 bits, which are the index.
  order.set(keys.sort());
}

function roundedUp(value: number): number {
  single[0] = value;
  if (single[0] < value) singleBits[0]! += value > 0 ? 1 : -1;
  return single[0];
}

/** As version 1.3 of the standard has them. */
function triggersSql(name: string, { name: tableName, key, shape }: GpkgTable): string {
  const [index, table, id, column] = [name, tableName, key.name, shape!.name].map(quoteName);
  const filled = `NEW.${column} NOT NULL AND NOT ST_IsEmpty(NEW.${column})`;
  const empty = `NEW.${column} IS NULL OR ST_IsEmpty(NEW.${column})`;
  const sides = ['MinX', 'MaxX', 'MinY', 'MaxY'].map((side) => `ST_${side}(NEW.${column})`);
  const add = `INSERT OR REPLACE INTO ${index} VALUES (NEW.${id}, ${sides.join(', ')});`;
  const remove = `DELETE FROM ${index} WHERE id = OLD.${id};`;
  const reshaped = `UPDATE OF ${column} ON ${table} WHEN OLD.${id} = NEW.${id}`;
  const renumbered = `UPDATE ON ${table} WHEN OLD.${id} != NEW.${id}`;
  return [
    ['insert', `INSERT ON ${table} WHEN (${filled})`, add],
    ['update1', `${reshaped} AND (${filled})`, add],
    ['update2', `${reshaped} AND (${empty})`, remove],
    ['update3', `${renumbered} AND (${filled})`, `${remove} ${add}`],
    [
      'update4',
      `${renumbered} AND (${empty})`,
      `DELETE FROM ${index} WHERE id IN (OLD.${id}, NEW.${id});`,
    ],
    ['delete', `DELETE ON ${table} WHEN OLD.${column} NOT NULL`, remove],
  ]
    .map(([suffix, event, body]) => {
      const trigger = `${FILE}.${quoteName(`${name}_${suffix}`)}`;
      return `CREATE TRIGGER ${trigger} AFTER ${event} BEGIN ${body} END;`;
    })
    .join('\n');
}
