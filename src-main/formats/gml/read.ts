// GML through GDAL. Our own XSD reader adds what GDAL passes over: facets, notes and order.
import { readFile, writeFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import type { DataStore, LayerSchema } from '../../../src-core/data/store';
import type { Project, Source } from '../../../src-core/model/project';
import { resolveTypes } from '../../../src-core/model/resolve';
import { VALUE_TYPES } from '../../../src-core/model/value-types';
import { findCrs } from '../../crs/catalog';
import { identifyCrs } from '../../crs/identify';
import { scratchFolder } from '../../system/scratch';
import { applyDeclared, declaredIn } from '../../pipeline/sources/declared';
import { schemaFileOf } from './schema-file';
import { systemOf } from './stream/shapes';
import { convert } from '../gdal/convert';
import { openConverted, stampOf } from '../gdal/converted-store';
import { typeByValues } from '../gdal/text-types';
import { asUtf8, startOfXml } from '../../pipeline/encoding/xml-text';
import { copyWithDimensions, correctLayers } from './corrections';
import { surveyGml } from './survey';

export interface GmlOptions {
  /** The file as messages name it. */
  name?: string;
  /** "EPSG:4326" has the axis order of the EPSG's register, as a URN always has. */
  registerOrder?: boolean;
}

/** XSD's numbers that GDAL would round or cut. As text they arrive whole. */
const EXACT_TYPES =
  /((?:type|base)\s*=\s*["'](?:\w+:)?)(?:decimal|(?:non)?(?:positive|negative)?integer|unsigned(?:Long|Int))(?=["'])/gi;
const FEATURE_IDS = ['gml_id', 'fid'];
const VERSIONED_URN = /^urn:.*:EPSG:\d[\d.]*:\d+$/i;

export async function openGml(
  path: string,
  source: Source,
  options: GmlOptions = {},
): Promise<DataStore> {
  const dataset = { name: options.name ?? basename(path), label: 'GML' };
  const { start } = startOfXml(path);
  const xsd = await schemaFileOf(path, start);
  const { design, diagnostics } = await declaredIn(xsd);
  const srsName = /srsName\s*=\s*["']([^"']+)/.exec(start)?.[1] ?? '';
  // GDAL does not understand a URN with a version of the register in it.
  const versioned = VERSIONED_URN.test(srsName) ? findCrs(srsName) : undefined;

  const key = [stampOf(xsd ? [path, xsd] : [path]), source.encoding, options];
  const folder = await scratchFolder(key, async (staged) => {
    const text = await asUtf8(path, staged, source.encoding);
    const survey = surveyGml(text);
    const marked =
      survey.unmarked3d.length > 0
        ? copyWithDimensions(text, survey, join(staged, '3d.gml'))
        : text;
    const files = new Map([['data.gml', marked]]);
    const isUsable = xsd && !(design && stumpsGdal(design));
    if (isUsable && design) {
      const schema = await readFile(xsd, 'latin1');
      files.set('data.xsd', join(staged, 'data.xsd'));
      await writeFile(join(staged, 'data.xsd'), schema.replace(EXACT_TYPES, '$1string'), 'latin1');
    } else if (isUsable) {
      files.set('data.xsd', xsd);
    }
    const openOptions = ['WRITE_GFS=NO', 'DOWNLOAD_SCHEMA=NO', 'FORCE_SRS_DETECTION=YES'];
    openOptions.push('GML_ATTRIBUTES_TO_OGR_FIELDS=YES');
    if (options.registerOrder) openOptions.push('CONSIDER_EPSG_AS_URN=YES');
    // GDAL takes every compound projected system for east first.
    const { crs, isNorthFirst } = systemOf(srsName);
    const named = findCrs(crs ?? '');
    const isMisread = isNorthFirst && named?.vertical && named.kind === 'projected';
    if (versioned?.isNorthFirst || isMisread) openOptions.push('SWAP_COORDINATES=YES');
    const settings = { GML_FIELDTYPES: 'ALWAYS_STRING', GML_SKIP_RESOLVE_ELEMS: 'ALL' };
    await convert(
      {
        ...dataset,
        driver: 'GML',
        files,
        main: 'data.gml',
        openOptions,
        settings,
        complete: (db, layers) => correctLayers(db, layers, survey, dataset.name),
      },
      staged,
    );
  });

  return openConverted(folder, dataset, source, (table, db, { systems }) => {
    const { schema } = table;
    schema.diagnostics.push(...diagnostics);
    const declared = design ? applyDeclared(schema, design, { retype: true }) : [];
    const open = schema.properties.filter(
      ({ name, type }) => type === 'text' && ![...FEATURE_IDS, ...declared].includes(name),
    );
    typeByValues(
      db,
      table,
      open.map(({ name }) => name),
      source,
      folder,
    );
    if (source.crs === undefined) nameSystems(schema, systems ?? {}, srsName, dataset.name);
  });
}

/**
 * With an XSD, GDAL leaves out such a type, or all but the first of repeated dates, without a word.
 * With no XSD it finds them all.
 */
function stumpsGdal(design: Project): boolean {
  return resolveTypes(design).some(
    ({ extends: supertype, properties }) =>
      supertype !== undefined ||
      properties.some(
        ({ type, list }) =>
          type === 'object' ||
          type === 'binary' ||
          (list && VALUE_TYPES[type].family === 'temporal'),
      ),
  );
}

/** GDAL knows fewer spellings of a CRS, and gives a layer of several systems any one of them. */
function nameSystems(
  schema: LayerSchema,
  systems: Record<string, string>,
  firstInFile: string,
  fileName: string,
): void {
  schema.properties
    .filter(({ geometry }) => geometry)
    .forEach(({ name, geometry }, index) => {
      const stated = Object.hasOwn(systems, name) ? systems[name] : undefined;
      const srsName = stated ?? ((geometry!.crs ?? geometry!.wkt) ? '' : firstInFile);
      if (!findCrs(srsName) || srsName === geometry!.crs) return;
      const { crs, guess } = identifyCrs(srsName, fileName);
      delete geometry!.wkt;
      Object.assign(geometry!, crs);
      if (index === 0)
        schema.guesses = schema.guesses.map((one) => (one.option === 'crs' ? guess : one));
      schema.diagnostics = schema.diagnostics.filter(
        ({ code }) => code !== 'crs-unknown' && code !== 'crs-without-code',
      );
    });
}
