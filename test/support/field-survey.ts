// A design with everything that a QGIS form can hold, and rows that fit it.
import { join } from 'node:path';
import type { Project } from '../../src-core/model/project';
import { point, writeFeatures } from './exported';

const GEOMETRY = { type: 'Point', crs: 'EPSG:4326' } as const;

export const SURVEY: Project = {
  formatVersion: 1,
  name: 'survey',
  featureTypes: [
    {
      name: 'tree',
      title: 'Trees & <shrubs>',
      description: 'Along the streets.',
      primaryKey: ['code'],
      source: { path: 'tree.geojson' },
      nameTemplate: '{code} {genus}',
      properties: [
        { name: 'code', type: 'text', title: 'Code', length: 6, pattern: '[A-Z][0-9]+' },
        { name: 'note', type: 'text', display: 'textarea', default: "it's \\ new" },
        {
          name: 'genus',
          type: 'text',
          section: 'Kind',
          required: true,
          default: 'oak',
          values: [{ value: 'oak', label: 'Oak' }, { value: 'elm' }, { value: 'other' }],
        },
        {
          name: 'species',
          type: 'int32',
          section: 'Kind',
          values: [
            { value: 1, label: "Turner's oak" },
            { value: 2, label: 'Red oak & 100% + more' },
            { value: 3, label: 'Wych elm' },
          ],
        },
        { name: 'height', type: 'float64', section: 'Size', min: 0, max: 120.5 },
        { name: 'crown', type: 'float64', section: 'Size' },
        { name: 'stems', type: 'int16', section: 'Size', min: 1, default: 1 },
        { name: 'cost', type: 'decimal', precision: 8, scale: 2, min: 0 },
        { name: 'serial', type: 'int64', unique: true },
        { name: 'trunk', type: 'float64', expression: 'properties.height - properties.crown' },
        {
          name: 'sign',
          type: 'text',
          expression: "properties.height > 10 ? properties.code + '!' : properties.genus",
        },
        { name: 'planted', type: 'date', min: '1900-01-01', defaultTo: 'today' },
        { name: 'felled', type: 'date' },
        { name: 'seen', type: 'datetime' },
        { name: 'watered', type: 'time', min: '06:00:00' },
        { name: 'listed', type: 'boolean' },
        { name: 'tag', type: 'uuid' },
        { name: 'pests', type: 'text', maxOccurs: 'unbounded' },
        { name: 'extra', type: 'json' },
        { name: 'geom', type: 'geometry', geometry: GEOMETRY },
      ],
      rules: [
        {
          name: 'by_genus',
          list: {
            property: 'species',
            by: 'genus',
            cases: [
              { when: 'oak', values: [1, 2] },
              { when: 'elm', values: [3] },
            ],
          },
        },
        { name: 'dates', check: 'felled >= planted', message: 'Felled after it was planted.' },
        { name: 'noted', when: "genus = 'other'", check: "note <> 'none'" },
        { name: 'slim', check: 'crown <= height', severity: 'warning' },
      ],
      style: { rules: [{ symbolizers: [{ kind: 'marker', color: '#ff0000', size: 20 }] }] },
    },
    {
      name: 'visit',
      primaryKey: ['id'],
      source: { path: 'visit.geojson' },
      properties: [
        { name: 'id', type: 'int64', generated: true },
        {
          name: 'tree',
          type: 'text',
          required: true,
          references: { featureType: 'tree', property: 'code', onDelete: 'cascade' },
        },
        { name: 'round', type: 'int32', required: true },
        { name: 'done', type: 'boolean', required: true, default: false },
        { name: 'note', type: 'text' },
      ],
      indexes: [{ properties: ['tree', 'round'], unique: true }],
    },
    {
      name: 'sample',
      primaryKey: ['id'],
      properties: [
        { name: 'id', type: 'uuid' },
        { name: 'tree', type: 'text' },
        { name: 'round', type: 'int32' },
        { name: 'taken', type: 'datetime', defaultTo: 'now' },
        { name: 'geom', type: 'geometry', geometry: { ...GEOMETRY, type: 'Polygon', valid: true } },
      ],
      foreignKeys: [
        { properties: ['tree', 'round'], featureType: 'visit', references: ['tree', 'round'] },
      ],
    },
  ],
};

export function writeSurveyRows(folder: string): void {
  const full = {
    ...{ code: 'A1', note: 'old', genus: 'oak', species: 2, height: 13.96, crown: 0.1 + 0.2 },
    ...{ stems: 32767, cost: 999999.99, serial: '9007199254740993', listed: false },
    ...{ planted: '1990-03-04', seen: '2024-03-01T12:00:00.25Z', watered: '07:30:00.5' },
    ...{ tag: '0b0e7f4c-3c1e-4a57-9d53-0a6b6f1b2c3d', extra: { a: [1, 'b'] }, pests: ['moth'] },
  };
  writeFeatures(join(folder, 'tree.geojson'), [
    [full, point(5, 52)],
    [{ code: 'A2', note: 'old', genus: 'elm' }, point(6, 52)],
  ]);
  writeFeatures(join(folder, 'visit.geojson'), [
    [{ id: 1, tree: 'A2', round: 1, done: true, note: 'old' }],
    [{ id: 2, tree: 'A1', round: -2147483647, done: false, note: 'old' }],
  ]);
}
