// Seeded parcels on a grid near Amersfoort, as a shapefile and, if asked, as CSV and GeoJSON.
import { closeSync, openSync, writeFileSync, writeSync } from 'node:fs';
import { RD_NEW_PRJ } from '../support/shapefile';

type Ring = [x: number, y: number][];

export const FIELDS = [
  { name: 'PARCEL_ID', letter: 'N', width: 10, type: 'int64' },
  { name: 'ZIP', letter: 'C', width: 10, type: 'text' },
  { name: 'LAND_USE', letter: 'C', width: 40, type: 'text' },
  { name: 'STREET', letter: 'C', width: 80, type: 'text' },
  { name: 'HOUSE_NO', letter: 'N', width: 9, type: 'int32' },
  { name: 'AREA_M2', letter: 'N', width: 24, decimals: 15, type: 'float64' },
  { name: 'VALUE_EUR', letter: 'N', width: 18, decimals: 2, type: 'float64' },
  { name: 'BUILT', letter: 'N', width: 9, type: 'int32' },
  { name: 'SURVEYED', letter: 'D', width: 8, type: 'date' },
  { name: 'LISTED', letter: 'L', width: 1, type: 'boolean' },
  { name: 'LABEL', letter: 'C', width: 2, type: 'text' },
  { name: 'REMARK', letter: 'C', width: 60, type: 'text' },
];
export const USES = 'residential office retail industry farmland forest water road'.split(' ');
export const LABELS = [...'ABCDEFG'];

const STREETS = ['Markt', 'Café', 'Beuken', 'Sluis', 'Curaçao', 'Toren', 'Wester', 'School'];
const RECORD_SIZE = FIELDS.reduce((sum, { width }) => sum + width, 1);
const [WEST, SOUTH, SPACING] = [100_000, 400_000, 60];
const SHP_HEADER_SIZE = 100;

/** Writes `base`.shp with its side files, and with `asText` also `base`.csv and `base`.geojson. */
export function writeParcels(base: string, rows: number, asText: boolean) {
  const across = Math.ceil(Math.sqrt(rows));
  const random = seededRandom();
  const [shp, shx, dbf] = ['shp', 'shx', 'dbf'].map((ending) => new Output(`${base}.${ending}`));
  const [csv, json] = asText ? [new Output(`${base}.csv`), new Output(`${base}.geojson`)] : [];
  for (const file of [shp, shx]) file.add(Buffer.alloc(SHP_HEADER_SIZE));
  dbf.add(dbfHeader(rows));
  csv?.add(`${FIELDS.map(({ name }) => name)},WKT\n`);
  json?.add('{"type":"FeatureCollection","crs":{"type":"name","properties":');
  json?.add('{"name":"urn:ogc:def:crs:EPSG::28992"}},"features":[\n');

  for (let row = 0; row < rows; row++) {
    const x = WEST + SPACING * ((row % across) + 0.5);
    const y = SOUTH + SPACING * (Math.floor(row / across) + 0.5);
    const rings = [ringAround(x, y, 10 + 14 * random(), random)];
    if (row % 50 === 49) rings.push(ringAround(x + 25, y + 25, 4, random));
    const values = valuesOf(row, random);
    const record = shpRecord(row, rings);
    const entry = Buffer.alloc(8);
    entry.writeInt32BE(shp.size / 2);
    record.copy(entry, 4, 4, 8);
    shx.add(entry);
    shp.add(record);
    dbf.add(dbfRecord(values));
    if (!csv || !json) continue;
    const rounded = rings.map((ring) => ring.map((point) => point.map(toMillimetres)).reverse());
    const wkt = rounded.map((ring) => `((${ring.map((point) => point.join(' '))}))`);
    csv.add(`${values},"MULTIPOLYGON (${wkt})"\n`);
    const properties = Object.fromEntries(FIELDS.map(({ name }, index) => [name, values[index]]));
    const geometry = { type: 'MultiPolygon', coordinates: rounded.map((ring) => [ring]) };
    json.add(`${row > 0 ? ',\n' : ''}${JSON.stringify({ type: 'Feature', properties, geometry })}`);
  }

  dbf.add('\x1a');
  json?.add('\n]}\n');
  for (const file of [shp, shx]) file.close(shpHeader(file.size, across * SPACING));
  for (const file of [dbf, csv, json]) file?.close();
  writeFileSync(`${base}.prj`, RD_NEW_PRJ);
}

const toMillimetres = (metres: number) => Math.round(metres * 1000) / 1000;

/** Marsaglia's xorshift. Two draws make one number, so that it fills a double's digits. */
function seededRandom() {
  let state = 2463534242;
  const next = () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return state >>> 0;
  };
  return () => ((next() >>> 11) + next() / 2 ** 32) / 2 ** 21;
}

/** Clockwise, with 5 to 13 points. */
function ringAround(x: number, y: number, radius: number, random: () => number): Ring {
  const corners = 4 + Math.floor(9 * random());
  return Array.from({ length: corners + 1 }, (_, corner) => {
    const angle = (2 * Math.PI * (corner % corners)) / corners;
    return [x + radius * Math.cos(angle), y - radius * Math.sin(angle)];
  });
}

function valuesOf(row: number, random: () => number) {
  const between = (low: number, high: number) => low + Math.floor((high - low + 1) * random());
  const oneOf = (list: string[]) => list[between(0, list.length - 1)];
  const padded = (number: number, digits: number) => String(number).padStart(digits, '0');
  return [
    row + 1,
    padded(between(0, 9999), 5),
    oneOf(USES),
    `${oneOf(STREETS)}straat ${between(0, 4999)}`,
    between(1, 400),
    20 + 2480 * random(),
    random() < 0.9 ? between(5e6, 3e8) / 100 : null,
    between(1600, 2025),
    `${between(1990, 2025)}-${padded(between(1, 12), 2)}-${padded(between(1, 28), 2)}`,
    random() < 0.25,
    oneOf(LABELS),
    random() < 0.2 ? `measured on visit ${between(0, 999_999)}` : null,
  ];
}

function dbfHeader(rows: number) {
  const header = Buffer.alloc(33 + 32 * FIELDS.length);
  header.set([3, 125, 1, 1]);
  header.writeUInt32LE(rows, 4);
  header.writeUInt16LE(header.length, 8);
  header.writeUInt16LE(RECORD_SIZE, 10);
  FIELDS.forEach(({ name, letter, width, decimals = 0 }, index) => {
    const at = 32 * (index + 1);
    header.write(name, at);
    header.write(letter, at + 11);
    header.set([width, decimals], at + 16);
  });
  return header.fill('\r', header.length - 1);
}

function dbfRecord(values: ReturnType<typeof valuesOf>) {
  const cells = FIELDS.map(({ letter, width, decimals }, index) => {
    const value = values[index];
    if (value === null) return ' '.repeat(width);
    if (typeof value === 'number') return value.toFixed(decimals).padStart(width);
    if (typeof value === 'boolean') return value ? 'T' : 'F';
    if (letter === 'D') return value.replaceAll('-', '');
    return value + ' '.repeat(width - Buffer.byteLength(value));
  });
  return ` ${cells.join('')}`;
}

function shpHeader(fileSize: number, side: number) {
  const header = Buffer.alloc(SHP_HEADER_SIZE);
  header.writeInt32BE(9994);
  header.writeInt32BE(fileSize / 2, 24);
  header.writeInt32LE(1000, 28);
  header.writeInt32LE(5, 32);
  writeDoubles(header, 36, [WEST, SOUTH, WEST + side, SOUTH + side]);
  return header;
}

function shpRecord(row: number, rings: Ring[]) {
  const points = ([] as Ring).concat(...rings);
  const [xs, ys] = [0, 1].map((axis) => points.map((point) => point[axis]));
  const pointsAt = 52 + 4 * rings.length;
  const record = Buffer.allocUnsafe(pointsAt + 16 * points.length).fill(0);
  record.writeInt32BE(row + 1);
  record.writeInt32BE((record.length - 8) / 2, 4);
  record.writeInt32LE(5, 8);
  writeDoubles(record, 12, [Math.min(...xs), Math.min(...ys), Math.max(...xs), Math.max(...ys)]);
  record.writeInt32LE(rings.length, 44);
  record.writeInt32LE(points.length, 48);
  if (rings.length > 1) record.writeInt32LE(rings[0].length, 56);
  points.forEach((point, index) => writeDoubles(record, pointsAt + 16 * index, point));
  return record;
}

function writeDoubles(target: Buffer, at: number, doubles: number[]) {
  doubles.forEach((double, index) => target.writeDoubleLE(double, at + 8 * index));
}

class Output {
  size = 0;
  private readonly descriptor: number;
  private readonly pending: Buffer[] = [];

  constructor(path: string) {
    this.descriptor = openSync(path, 'w');
  }

  add(content: Buffer | string) {
    const bytes = typeof content === 'string' ? Buffer.from(content) : content;
    this.size += bytes.length;
    if (this.pending.push(bytes) === 1000) this.flush();
  }

  /** `header` replaces the first bytes. */
  close(header?: Buffer) {
    this.flush();
    if (header) writeSync(this.descriptor, header, 0, header.length, 0);
    closeSync(this.descriptor);
  }

  private flush() {
    writeFileSync(this.descriptor, Buffer.concat(this.pending.splice(0)));
  }
}
