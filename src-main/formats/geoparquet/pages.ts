// Reads a Parquet file one page at a time: https://parquet.apache.org/docs/file-format/
// hyparquet decodes the pages. Its own row reader would round decimals and hold whole row groups.
import { parquetMetadata, parquetSchema } from 'hyparquet';
import type { DecodedArray, FileMetaData, PageHeader, RowGroup, SchemaTree } from 'hyparquet';
import { compressors } from 'hyparquet-compressors';
import { parquetHeader } from 'hyparquet/src/column.js';
import { DEFAULT_PARSERS } from 'hyparquet/src/convert.js';
import { decompressPage, readDataPage, readDataPageV2 } from 'hyparquet/src/datapage.js';
import { readPlain } from 'hyparquet/src/plain.js';
import { getMaxDefinitionLevel, getTreePath } from 'hyparquet/src/schema.js';
import { InputError } from '../../../src-core/util/input-error';
import { readBytes, type DataFile } from '../../pipeline/files/data-file';

/** A value in its physical type. */
export type Stored = boolean | number | bigint | Uint8Array;

export interface ParquetFile {
  file: DataFile;
  metadata: FileMetaData;
  root: SchemaTree;
}

const TRAILER_BYTES = 8;
const HEADER_BYTES = 1 << 14;
const MOST_HEADER_BYTES = 1 << 24;
/** Far above what writers make. A damaged count must not ask for all memory. */
const MOST_PAGE_VALUES = 1 << 25;
const AGAIN = 'Download or export it again.';

export function openParquet(file: DataFile): ParquetFile {
  const trailer = readBytes(file, Math.max(0, file.size - TRAILER_BYTES), TRAILER_BYTES);
  const magic = trailer.toString('latin1', 4);
  if (magic === 'PARE') throw new InputError(`${file.name} is encrypted. Save a plain copy.`);
  if (magic !== 'PAR1') {
    const isBegun = readBytes(file, 0, 4).toString('latin1') === 'PAR1';
    const fault = isBegun ? 'is cut short: its Parquet footer is missing' : 'is not a Parquet file';
    throw new InputError(`${file.name} ${fault}. ${AGAIN}`);
  }
  try {
    const length = trailer.readUInt32LE(0) + TRAILER_BYTES;
    if (length > file.size) throw new Error('it is longer than the file');
    const footer = readBytes(file, file.size - length, length);
    const metadata = parquetMetadata(footer, { geoparquet: false });
    const counts = metadata.row_groups.map((group) => group.num_rows);
    const total = counts.reduce((sum, count) => sum + count, 0n);
    if (counts.some((count) => count < 0) || total !== metadata.num_rows) {
      throw new Error('its row counts disagree');
    }
    if (metadata.schema.slice(1).some(({ name }) => name === undefined)) {
      throw new Error('a column has no name');
    }
    return { file, metadata, root: parquetSchema(metadata) };
  } catch (error) {
    throw unreadable(file, 'its footer', error);
  }
}

function unreadable(file: DataFile, place: string, error: unknown): InputError {
  if (error instanceof InputError) return error;
  const { message, name } = error as Error;
  const cause = name === 'Error' ? ` (${message.replace(/^parquet /, '')})` : '';
  if (message.startsWith('parquet unsupported')) {
    const wayOut = 'Save it with Snappy or Zstandard and the default encodings.';
    return new InputError(`${file.name}: ${place} cannot be read${cause}. ${wayOut}`);
  }
  return new InputError(`${file.name} is damaged in ${place}${cause}. ${AGAIN}`);
}

/**
 * The entries of one leaf column in one row group. Their levels say how they nest:
 * https://parquet.apache.org/docs/file-format/nestedencoding/
 */
export class Cursor {
  /** The definition level of an entry that has a value. */
  readonly defined: number;
  private readonly schemaPath: SchemaTree[];
  private readonly chunk: RowGroup['columns'][number]['meta_data'];
  private position: number;
  private entriesLeft: number;
  private dictionary: DecodedArray = [];
  private isIndexed = false;
  private values: DecodedArray = [];
  private definitions: number[] = [];
  private repetitions: number[] = [];
  private count = 0;
  private entry = 0;
  private value = 0;

  constructor(
    private readonly parquet: ParquetFile,
    private readonly group: number,
    private readonly leaf: SchemaTree,
    columnIndex: number,
  ) {
    this.schemaPath = [parquet.root, ...getTreePath(parquet.root, leaf.path).slice(1, -1), leaf];
    this.defined = getMaxDefinitionLevel(this.schemaPath);
    const column = parquet.metadata.row_groups[group]!.columns[columnIndex];
    this.chunk = column?.file_path ? undefined : column?.meta_data;
    if (!this.chunk) throw this.fault(new Error('its data is not in this file'));
    const { dictionary_page_offset: dictionary, data_page_offset: data, num_values } = this.chunk;
    this.position = Number(dictionary && (dictionary < data || !data) ? dictionary : data);
    this.entriesLeft = Number(num_values);
    this.nextPage();
  }

  /** Of the next entry. */
  get definition(): number {
    return this.definitions.length === 0 ? this.defined : this.definitions[this.entry]!;
  }

  /** Of the next entry: 0 where a row starts, and after the last. */
  get repetition(): number {
    return this.entry < this.repetitions.length ? this.repetitions[this.entry]! : 0;
  }

  take(): Stored | null {
    if (this.entry >= this.count) throw this.fault(new Error('it has too few values'));
    let value: Stored | null | undefined = null;
    if (this.definition === this.defined) {
      value = this.values[this.value++] as Stored | undefined;
      if (this.isIndexed) value = this.dictionary[value as number] as Stored | undefined;
      if (value === undefined) throw this.fault(new Error('a value is missing'));
    }
    if (++this.entry === this.count) this.nextPage();
    return value;
  }

  skipRow(): void {
    do this.take();
    while (this.repetition > 0);
  }

  private nextPage(): void {
    try {
      while (this.entry === this.count && this.entriesLeft > 0) this.readPage();
    } catch (error) {
      throw this.fault(error);
    }
  }

  private readPage(): void {
    const header = this.readHeader();
    const { compressed_page_size: size, data_page_header: v1, data_page_header_v2: v2 } = header;
    const count = (v1 ?? v2 ?? header.dictionary_page_header)?.num_values ?? 0;
    const most = v1 || v2 ? Math.min(this.entriesLeft, MOST_PAGE_VALUES) : MOST_PAGE_VALUES;
    const bytes = readBytes(this.parquet.file, this.position, size);
    if (bytes.length !== size || !(count >= 0 && count <= most)) {
      throw new Error('a page has an impossible size');
    }
    this.position += size;

    const { schemaPath } = this;
    const { element, path: pathInSchema } = this.leaf;
    const { codec, type } = this.chunk!;
    if (type !== element.type) throw new Error('it has another type than the schema gives');
    const unpacked = (): Uint8Array =>
      decompressPage(bytes, header.uncompressed_page_size, codec, compressors);
    if (header.dictionary_page_header) {
      this.dictionary = readPlain(readerOf(unpacked()), type, count, element.type_length);
    } else if (v1 || v2) {
      const parsers = DEFAULT_PARSERS;
      const decoder = { pathInSchema, type, element, schemaPath, codec, compressors, parsers };
      const page = v1
        ? readDataPage(unpacked(), v1, decoder)
        : readDataPageV2(bytes, header, decoder);
      this.values = page.dataPage;
      this.definitions = page.definitionLevels ?? [];
      this.repetitions = page.repetitionLevels;
      this.isIndexed = (v1 ?? v2)!.encoding.endsWith('_DICTIONARY');
      this.entry = this.value = 0;
      this.count = count;
      this.entriesLeft -= count;
    }
  }

  /** A header does not state its length, and long statistics can make it large. */
  private readHeader(): PageHeader {
    for (let length = HEADER_BYTES; ; length *= 32) {
      // A copy, so that a header cannot run on into other bytes of Node's buffer pool.
      const reader = readerOf(new Uint8Array(readBytes(this.parquet.file, this.position, length)));
      try {
        const header = parquetHeader(reader);
        if (reader.offset >= reader.view.byteLength) throw new Error('a page header has no end');
        this.position += reader.offset;
        return header;
      } catch (error) {
        if (length >= MOST_HEADER_BYTES) throw error;
      }
    }
  }

  private fault(error: unknown): InputError {
    const place = `column "${this.leaf.path[0]}" of row group ${this.group + 1}`;
    return unreadable(this.parquet.file, place, error);
  }
}

function readerOf(bytes: Uint8Array): { view: DataView; offset: number } {
  return { view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length), offset: 0 };
}

export function leavesOf(node: SchemaTree): SchemaTree[] {
  return node.children.length > 0 ? node.children.flatMap(leavesOf) : [node];
}
