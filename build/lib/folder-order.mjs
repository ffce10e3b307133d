// A lint rule against cycles: a folder imports only from the folders listed before it.
import { statSync } from 'node:fs';
import { dirname, relative, resolve, sep } from 'node:path';
import { root } from './run.mjs';

/** Subfolders that are not listed come last, and do not import each other. */
const ORDER = {
  'src-core':
    'util xml model values geometry constraints editing data style diagram compare targets importing sql formats api',
  'src-core/model': 'generated',
  'src-core/values': 'pattern expression format cql',
  'src-core/editing': 'checks edits',
  'src-core/data': 'batch profile mapping check suggest sample table infer',
  'src-core/sql': 'syntax plan migrate read dialects',
  'src-core/sql/dialects': 'mysql-family',
  'src-core/formats': 'json json-schema xsd qml geopackage dictionary geojson html',
  'src-main': 'system crs pipeline databases formats services sources map jobs workspace shells',
  'src-main/pipeline': 'files encoding sources export publish',
  'src-main/databases': 'connection schema store publish',
  'src-main/formats': 'qml geopackage gdal shapefile csv geojson',
  'src-main/formats/geopackage': 'read write publish',
  'src-main/formats/shapefile': 'read',
  'src-main/services': 'web',
  'src-main/shells': 'browser',
  'src-renderer': 'ui state form dialogs flows panels app',
  'src-renderer/panels': 'problems symbols callout inspector properties servers map',
};

function rankOf(parent, folder) {
  const index = (ORDER[parent] ?? '').split(' ').indexOf(folder);
  return index < 0 ? Infinity : index;
}

function create(context) {
  const folders = relative(root, dirname(context.filename)).split(sep);
  const check = ({ source, importKind, exportKind }) => {
    // Types are gone at run time.
    if (importKind === 'type' || exportKind === 'type' || !source?.value?.startsWith('.')) return;
    const file = resolve(dirname(context.filename), source.value);
    const imported = relative(root, file).split(sep);
    const depth = folders.findIndex((folder, index) => folder !== imported[index]);
    if (depth < 1 || !isFolder(resolve(root, ...imported.slice(0, depth + 1)))) return;
    const parent = folders.slice(0, depth).join('/');
    const [from, to] = [folders[depth], imported[depth]];
    if (rankOf(parent, to) < rankOf(parent, from)) return;
    const message = `${parent}/${from} may not import ${to}: see build/lib/folder-order.mjs.`;
    context.report({ node: source, message });
  };
  return {
    ImportDeclaration: check,
    ImportExpression: check,
    ExportNamedDeclaration: check,
    ExportAllDeclaration: check,
  };
}

function isFolder(path) {
  return statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;
}

export const folderOrder = { meta: { type: 'problem' }, create };
