// Reads a .qgs or .qgz file, and joins its layers to the files that they show.
import { existsSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { findViolations } from '../../src-core/data/check';
import { addLayers } from '../../src-core/data/infer';
import { profileLayer } from '../../src-core/data/profile';
import type { DesignReport, LayerReport, Violation } from '../../src-core/data/profile/report';
import { emptyProject } from '../../src-core/editing/edits/project';
import { readQgisProject, type Describe } from '../../src-core/formats/qgis/read';
import { qgisReader } from '../../src-core/formats/qgis/reader';
import { finishDesign } from '../../src-core/importing/finish';
import { ImportNotes } from '../../src-core/importing/notes';
import type { Design } from '../../src-core/importing/reader';
import { applyChanges, type Change } from '../../src-core/model/change';
import type { Source } from '../../src-core/model/project';
import { InputError } from '../../src-core/util/input-error';
import { readBytes } from '../pipeline/files/data-file';
import { extensionOf } from '../pipeline/files/folder';
import { REMOTE } from '../pipeline/sources/design-file';
import { openZip } from '../pipeline/sources/zip';
import { decodeTextFile, readTextFile, TEXT_LIMIT_MB } from '../system/text-file';
import { noSuchLayer, openStore } from './open';
import { withTypeData } from './type-data';

const READING = /\/(?:nullValues|valueMap|sourceFormat|from|mapping)\b/;

export async function readProjectFile(source: Source & { path: string }): Promise<DesignReport> {
  const { path, layer } = source;
  const text = extensionOf(path) === 'qgz' ? await documentIn(path) : await readTextFile(path);
  // What comes from the web names no files of this computer.
  const describe = source.url === undefined ? describerFor(dirname(path)) : undefined;
  const read = await readQgisProject(text, basename(path), describe);
  const names = read.project.featureTypes.map(({ name }) => name);
  if (layer !== undefined && !names.includes(layer)) throw noSuchLayer(source, names);
  const design = await fitToRows(read, path);
  return {
    source: { path, ...(layer !== undefined && { layer }) },
    format: qgisReader.label,
    ...design,
  };
}

async function documentIn(path: string): Promise<string> {
  const zip = await openZip(path);
  try {
    const name = zip.names.find((one) => extensionOf(one) === 'qgs');
    if (name === undefined)
      throw new InputError(`${basename(path)} holds no .qgs file, so it is no QGIS project.`);
    const file = await zip.open(name);
    try {
      if (file.size > TEXT_LIMIT_MB * 2 ** 20)
        throw new InputError(`${file.name} is over ${TEXT_LIMIT_MB} MB. Save fewer layers in it.`);
      return decodeTextFile(readBytes(file, 0, file.size), file.name);
    } finally {
      file.close();
    }
  } finally {
    zip.close();
  }
}

function describerFor(folder: string): Describe {
  return async (sources) => {
    const layers: LayerReport[] = [];
    const faults = new Map<Source, string>();
    for (const source of sources) {
      try {
        layers.push(await profileOf(source, folder));
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        faults.set(source, error.message);
      }
    }
    return { project: addLayers(emptyProject('data'), layers, undefined).project, faults };
  };
}

async function profileOf(
  { path: given = '', layer }: Source,
  folder: string,
): Promise<LayerReport> {
  const named = given.replaceAll('\\', '/');
  // A network share is not asked. A project that was copied often has its data beside it.
  const candidates = [...(REMOTE.test(named) ? [] : [named]), basename(named)];
  const path = candidates.map((one) => resolve(folder, one)).find((one) => existsSync(one));
  if (path === undefined || named === '')
    throw new InputError(`${given} is not found. Put it beside the project to import its data.`);
  const store = await openStore({ path });
  try {
    const names = await store.typeNames();
    const name = names.length === 1 && layer === undefined ? names[0] : layer;
    const found = names.find((one) => one.toLowerCase() === name?.toLowerCase());
    if (found === undefined) throw noSuchLayer({ path, layer }, names);
    const source = { path, ...(layer !== undefined && { layer: found }) };
    return { source, format: '', ...(await profileLayer(store, found, { sampleRows: 0 })) };
  } finally {
    await store.close();
  }
}

/** A form only tests what is typed into it, so older rows may well break its constraints. */
async function fitToRows({ project, diagnostics }: Design, path: string): Promise<Design> {
  const notes = new ImportNotes(basename(path));
  const changes: Change[] = [];
  for (const { name: typeName, source } of project.featureTypes) {
    if (source?.path === undefined) continue;
    const input = { project, baseDir: dirname(path), typeName };
    const check = await withTypeData(input, { progress() {} }, findViolations, undefined);
    for (const violation of check?.violations.filter(({ severity }) => severity === 'error') ??
      []) {
      const [remedy, outcome] = remedyFor(violation);
      changes.push(...remedy);
      notes.lost(undefined, `${typeName}: ${violation.message} ${outcome}`);
    }
  }
  if (changes.length === 0) return { project, diagnostics };
  const loosened = finishDesign(structuredClone(applyChanges(project, changes)), notes);
  return { project: loosened.project, diagnostics: [...diagnostics, ...loosened.diagnostics] };
}

function remedyFor({ rule, path, fixes }: Violation): [Change[], outcome: string] {
  const own = /^.*\/rules\/\d+/.exec(path)?.[0];
  if (own) return [[{ path: `${own}/severity`, value: 'warning' }], 'The rule becomes a warning.'];
  // The constraint gives way, and the values stay as they are.
  const fix = fixes.find(({ changes }) => !changes.some((one) => READING.test(one.path)));
  if (fix) return [fix.changes, `The design is changed to fit: ${fix.label}.`];
  return [[{ path }], `"${rule}" is left out.`];
}
