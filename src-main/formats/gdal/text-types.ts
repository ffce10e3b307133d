// XML has only text. Where no schema gives a field's type, all of its values decide.
import type { ValueType } from '../../../src-core/model/project';
import { convertValue } from '../../../src-core/values/convert';
import { valueAt } from '../../../src-core/data/batch/column';
import { readTable, type StoredTable } from '../geopackage/read/read';
import type { SqliteFile } from '../../pipeline/sqlite';

/** Numbers with a leading zero are codes, and stay text. */
const WHOLE = /^-?(?:0|[1-9]\d*)$/;
const REAL = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e[-+]?\d+)?$/i;
const CANDIDATES: [ValueType, RegExp][] = [
  ['boolean', /^(?:true|false)$/],
  ['int32', WHOLE],
  ['int64', WHOLE],
  ['float64', REAL],
  ['decimal', REAL],
  ['date', /^\d{4}-\d\d-\d\d$/],
  ['datetime', /^\d{4}-\d\d-\d\dT/],
];

/** Tables are described again for every job, and their copies never change. */
const known = new Map<string, Map<string, ValueType>>();

/** `stamp` names the copy that the table is in. */
export function typeByValues(
  db: SqliteFile,
  table: StoredTable,
  names: string[],
  stamp: string,
): void {
  const key = JSON.stringify([stamp, table.sqlName, names]);
  if (!known.has(key)) known.set(key, typesOf(db, table, names));
  for (const property of table.schema.properties) {
    const type = known.get(key)!.get(property.name);
    if (!type) continue;
    property.type = type;
    delete property.length;
  }
}

function typesOf(db: SqliteFile, table: StoredTable, columns: string[]): Map<string, ValueType> {
  const possible = new Map<string, typeof CANDIDATES>();
  for (const batch of readTable(db, table, { columns })) {
    for (const [name, column] of batch.columns) {
      for (let index = 0; index < batch.length && possible.get(name)?.length !== 0; index++) {
        const text = String(valueAt(column, index) ?? '').trim();
        if (text === '') continue;
        const fits = ([type, form]: [ValueType, RegExp]): boolean =>
          form.test(text) && convertValue(text, type).ok;
        possible.set(name, (possible.get(name) ?? CANDIDATES).filter(fits));
      }
    }
  }
  return new Map([...possible].flatMap(([name, [best]]) => (best ? [[name, best[0]]] : [])));
}
