// DuckDB, which writes and reads Parquet with code that has nothing in common with ours.
import { DuckDBInstance } from '@duckdb/node-api';

const connection = DuckDBInstance.create(':memory:', {
  threads: '1',
  autoinstall_known_extensions: 'false',
}).then((instance) => instance.connect());

/** The rows of a query. Long numbers and times come as text. */
export async function duck(sql: string) {
  return (await (await connection).runAndReadAll(sql)).getRowsJson();
}

export async function geoMetadataOf(path: string) {
  const [row] = await duck(`SELECT decode(value) FROM parquet_kv_metadata('${path}')`);
  return JSON.parse(row![0] as string);
}
