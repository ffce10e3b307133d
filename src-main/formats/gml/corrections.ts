// Puts right what GDAL misreads in a GML file, and names what it leaves out.
import { appendFileSync } from 'node:fs';
import { WkbReader, WkbWriter } from '../../../src-core/geometry/wkb-writer';
import type { Diagnostic } from '../../../src-core/model/diagnostic';
import { InputError } from '../../../src-core/util/input-error';
import { quoteName } from '../../../src-core/util/quote';
import { counted, formatCount } from '../../../src-core/util/text';
import { findCrs } from '../../crs/catalog';
import { shapeConverter } from '../../pipeline/export/shapes';
import { notRead, warning } from '../../pipeline/row-warnings';
import type { Connection } from '../../pipeline/sqlite';
import { countOf, type ConvertedLayer } from '../gdal/convert';
import { textsOf } from '../gdal/xml-walk';
import { wkbStartOf } from '../geopackage/read/columns';
import type { FeatureSurvey, GmlSurvey } from './survey';

/** GDAL takes a posList without srsDimension for pairs, whatever its CRS. */
export function copyWithDimensions(path: string, { unmarked3d }: GmlSurvey, copy: string): string {
  let [start, next] = [0, 0];
  for (const text of textsOf(path)) {
    const pieces: string[] = [];
    let from = 0;
    for (; unmarked3d[next]! < start + text.length; next++) {
      pieces.push(text.slice(from, (from = unmarked3d[next]! - start)));
    }
    appendFileSync(copy, [...pieces, text.slice(from)].join(' srsDimension="3"'));
    start += text.length;
  }
  return copy;
}

export function correctLayers(
  db: Connection,
  layers: ConvertedLayer[],
  survey: GmlSurvey,
  fileName: string,
): void {
  for (const layer of layers) {
    const found = survey.layers.get(layer.name);
    if (!found || layer.failed) continue;
    const place = `${fileName}, ${layer.name}`;
    layer.diagnostics = [
      ...unifySystems(db, layer, found, place),
      ...notRead(place, unreadIn(layer, found)),
    ];
    if (found.undecodableRow === undefined) continue;
    const fault = 'some bytes are not text in its encoding, and are read as \uFFFD';
    const message = `${place}, feature ${formatCount(found.undecodableRow + 1)}: ${fault}. Try another encoding.`;
    layer.diagnostics.push(warning('undecodable-text', message));
  }
  const lost = [...survey.layers.keys()].filter((name) => !layers.some((one) => one.name === name));
  const outside =
    survey.layers.size > 0 ? [...survey.outside].map((name) => `the collection's ${name}`) : [];
  (layers[0]!.diagnostics ??= []).push(
    ...notRead(fileName, [...lost.map((name) => `the features "${name}"`), ...outside]),
  );
}

function unreadIn({ fields, geometryFields }: ConvertedLayer, found: FeatureSurvey): string[] {
  // GDAL names a field after its element, with the path before it or a number after it if need be.
  const names = fields.flatMap(({ name }) => [name, name.replace(/\d+$/, '')]);
  const isField = (part: string): boolean =>
    names.some((name) => name === part || name.endsWith(`|${part}`) || name.endsWith(`_${part}`));
  const unread = [...found.values].filter((part) => !isField(part.replace('@', '_')));
  if (found.mostShapes > geometryFields.length) {
    const shapes = [...found.systems.keys()].join(', ');
    unread.push(
      `all but ${geometryFields.length} of the geometries ${shapes} (an XSD beside the file may give them all)`,
    );
  }
  return unread;
}

/** A column has one CRS: that of its first shape, to which the others are converted. */
function unifySystems(
  db: Connection,
  layer: ConvertedLayer,
  found: FeatureSurvey,
  place: string,
): Diagnostic[] {
  const columns = db
    .prepare('SELECT column_name FROM gpkg_geometry_columns WHERE table_name = ?')
    .raw()
    .all([layer.table]) as [string][];
  return columns.flatMap(([column]) => {
    const srsNames = found.systems.get(column);
    const rowsBySystem = new Map<string, number[]>();
    const codes = new Map<string, string>();
    (columns.length > 1 || found.mostShapes > 1
      ? (srsNames ?? found.lastSystems)
      : found.lastSystems
    ).forEach((srsName, row) => {
      if (srsName === '') return;
      if (!codes.has(srsName)) codes.set(srsName, findCrs(srsName)?.code ?? srsName);
      const code = codes.get(srsName)!;
      if (!rowsBySystem.has(code)) rowsBySystem.set(code, []);
      rowsBySystem.get(code)!.push(row + 1);
    });
    const [[first] = [], ...others] = rowsBySystem;
    if (first === undefined) return [];
    if (findCrs(first)) (layer.systems ??= {})[column] = first;
    if (others.length > 0 && countOf(db, layer) !== found.count) {
      throw new InputError(
        `${place} mixes ${[...rowsBySystem.keys()].join(' and ')}. Save it in one coordinate system.`,
      );
    }
    return others.flatMap(([crs, rows]) =>
      convertRows(db, layer.table, column, rows, { from: crs, to: first, place }),
    );
  });
}

function convertRows(
  db: Connection,
  table: string,
  column: string,
  rows: number[],
  { from, to, place }: { from: string; to: string; place: string },
): Diagnostic[] {
  const select = db.prepare(`SELECT ${quoteName(column)} FROM ${table} WHERE rowid = ?`).raw();
  const update = db.prepare(`UPDATE ${table} SET ${quoteName(column)} = ? WHERE rowid = ?`);
  const subject = `${place}: ${from} is the coordinate system of ${counted(rows.length, 'feature')} from feature ${formatCount(rows[0]!)} on`;
  if (!findCrs(from) || !findCrs(to)) {
    for (const row of rows) update.run([null, row]);
    return [
      warning(
        'not-read',
        `${subject}. It cannot be converted to ${to}, so those shapes are not read.`,
      ),
    ];
  }
  const reader = new WkbReader();
  for (const row of rows) {
    const [blob] = select.get([row]) as [Uint8Array | null];
    if (blob) reader.add(blob, wkbStartOf(blob, 0));
    else reader.addNull();
  }
  const shapes = reader.finish();
  const design = { type: 'Geometry', crs: to, z: shapes.z !== undefined } as const;
  const converter = shapeConverter({
    label: `${place}: "${column}"`,
    source: { crs: from },
    design,
  });
  const converted = converter.convert(shapes);
  const writer = new WkbWriter();
  rows.forEach((row, index) => {
    if (!converted.nulls[index]) update.run([Buffer.from(writer.write(converted, index)), row]);
  });
  return [
    warning('crs-mixed', `${subject}. They are converted to ${to}, that of the first.`),
    ...converter.notes(),
  ];
}
