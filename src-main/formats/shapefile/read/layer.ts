// Opens the files of one shapefile and works out what they declare.
import type { LayerSchema } from '../../../../src-core/data/store';
import type { Diagnostic } from '../../../../src-core/model/diagnostic';
import type { GeometrySpec, Property, Source } from '../../../../src-core/model/project';
import { counted, freeName } from '../../../../src-core/util/text';
import {
  chosenCrs,
  crsWarnings,
  identifyCrs,
  unknownCrs,
  type CrsFinding,
} from '../../../crs/identify';
import { guessEncoding, unsureEncoding } from '../../../pipeline/encoding/guess';
import { decode, encodingNamed } from '../../../pipeline/encoding/names';
import { distinctNames } from '../../../pipeline/sources/field-names';
import type { DataFile } from '../../../pipeline/files/data-file';
import { sidecarText } from '../../../pipeline/encoding/sidecar';
import { RowWarnings, warning } from '../../../pipeline/row-warnings';
import { binaryFieldOf } from './dbf-binary';
import { declaredConstraints } from './dbf-columns';
import { readDbfHeader, type DbfField, type DbfHeader } from './dbf-header';
import { encodingOfLanguage } from './dbf-languages';
import { memoReader, type MemoReader } from './dbf-memo';
import { surveyDbf, type DbfSurvey } from './dbf-survey';
import type { READ_EXTENSIONS } from './members';
import { openShp, type ShpFile } from './shp-file';
import { ShapeReader } from './shp-records';

export type LayerFiles = Partial<Record<(typeof READ_EXTENSIONS)[number], DataFile>>;

export interface DbfTable extends DbfSurvey {
  file: DataFile;
  header: DbfHeader;
  encoding: string;
  fields: Map<string, DbfField>;
  memo?: MemoReader;
}

export interface ShapefileLayer {
  schema: LayerSchema;
  /** Absent for a DBF table by itself. */
  shp?: ShpFile;
  table?: DbfTable;
  geometryName?: string;
  /** Deleted records included. */
  recordCount: number;
}

export function describeLayer(name: string, files: LayerFiles, source: Source): ShapefileLayer {
  const shp = files.shp && openShp(files.shp, files.shx);
  const schema: LayerSchema = { name, properties: [], guesses: [], diagnostics: [] };
  const table = files.dbf && describeTable(files.dbf, files, source, schema);
  if (!shp) {
    schema.diagnostics.push(...tableDiagnostics(table!));
    return { schema, table, recordCount: table!.header.recordCount };
  }

  const finding = crsOf(files, source);
  schema.guesses.push(finding.guess);
  schema.diagnostics.push(...crsWarnings(finding));

  const taken = new Set(schema.properties.map((property) => property.name.toLowerCase()));
  const geometryName = freeName('geom', (candidate) => taken.has(candidate));
  const geometry: GeometrySpec = { type: shp.type?.geometry ?? 'Geometry', ...finding.crs };
  if (shp.type?.z) geometry.z = true;
  if (startsWithMeasures(shp)) geometry.m = true;
  schema.properties.push({ name: geometryName, type: 'geometry', geometry });
  schema.diagnostics.push(...fileDiagnostics(shp, table, files));

  const recordCount = Math.max(shp.offsets.length, table?.header.recordCount ?? 0);
  return { schema, shp, table, geometryName, recordCount };
}

function describeTable(
  file: DataFile,
  files: LayerFiles,
  source: Source,
  schema: LayerSchema,
): DbfTable {
  const header = readDbfHeader(file);
  const survey = surveyDbf(file, header);
  const codePage = files.cpg ?? files.cst;
  const spelling = codePage ? sidecarText(codePage) : '';
  const stated = encodingNamed(spelling);
  if (spelling && !stated && source.encoding === undefined) {
    const message = `${codePage!.name} names the unknown encoding "${spelling.slice(0, 40)}"`;
    schema.diagnostics.push(warning('encoding-unknown', `${message}, and is ignored.`));
  }
  const guess = guessEncoding({
    samples: survey.samples,
    override: source.encoding,
    crs: files.shp && survey.samples.length > 0 ? crsOf(files, source).crs.crs : undefined,
    declared: stated
      ? { encoding: stated, origin: codePage!.name }
      : encodingOfLanguage(header.languageId, file.name),
  });
  const encoding = (schema.encoding = guess.value);
  schema.guesses.push(guess);
  if (!guess.sure) schema.diagnostics.push(unsureEncoding(file.name, guess));

  const names = distinctNames(
    header.fields.map((field) => decode(field.name, encoding).trim()),
    (message) => schema.diagnostics.push(warning('field-renamed', `${file.name}: ${message}`)),
  );
  const fields = new Map(header.fields.map((field, index) => [names[index]!, field]));
  schema.properties = [...fields].map(([name, field]): Property => {
    return { name, ...declaredConstraints(field, header.dialect) };
  });
  const memoFile = files.fpt ?? files.dbt;
  const memo = memoFile && memoReader(memoFile, memoFile === files.fpt);
  return { ...survey, file, header, encoding, fields, memo };
}

function crsOf({ shp, prj }: LayerFiles, source: Source): CrsFinding {
  if (source.crs !== undefined) return chosenCrs(source.crs);
  if (prj) return identifyCrs(sidecarText(prj), prj.name);
  return unknownCrs(`${shp!.name} has no .prj file, so its coordinate system is unknown.`);
}

function startsWithMeasures(shp: ShpFile): boolean {
  if (!shp.type?.z) return shp.type?.m ?? false;
  const reader = new ShapeReader(shp, new RowWarnings(shp.file.name), 0);
  reader.add(0);
  return reader.finish().m !== undefined;
}

function fileDiagnostics(
  shp: ShpFile,
  table: DbfTable | undefined,
  files: LayerFiles,
): Diagnostic[] {
  const { name } = shp.file;
  const diagnostics: Diagnostic[] = [];
  if (shp.hasBadIndex) {
    const message = `${files.shx!.name} does not fit ${name}. The shapes are read without it.`;
    diagnostics.push(warning('shx-ignored', message));
  }
  if (!table) {
    const message = `${name} has no .dbf file, so no attributes. If there is one, put it beside it.`;
    return [...diagnostics, warning('dbf-missing', message)];
  }

  const { file, header } = table;
  if (header.recordCount !== shp.offsets.length) {
    const lacking = header.recordCount < shp.offsets.length ? 'attributes' : 'shape';
    const message =
      `${name} has ${counted(shp.offsets.length, 'shape')}, but ${file.name} has ` +
      `${counted(header.recordCount, 'record')}. The last rows have no ${lacking}. ` +
      'Check that the files belong together.';
    diagnostics.push(warning('count-mismatch', message));
  }
  return [...diagnostics, ...tableDiagnostics(table)];
}

function tableDiagnostics({ file, header, deleted, memo }: DbfTable): Diagnostic[] {
  const diagnostics: Diagnostic[] = [];
  if (!memo && header.fields.some((field) => binaryFieldOf(field, header.dialect)?.isMemo)) {
    const message = `${file.name} has memo fields but no .dbt or .fpt file, so they are empty.`;
    diagnostics.push(warning('memo-missing', message));
  }
  if (deleted.length > 0) {
    const message = `${file.name}: skipped ${counted(deleted.length, 'record')} marked as deleted.`;
    diagnostics.push({ code: 'deleted-records', severity: 'info', message, path: '' });
  }
  return diagnostics;
}
