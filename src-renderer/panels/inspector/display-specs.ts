import type { DisplayKind } from '../../../src-core/model/presentation';
import { choicesOf } from '../../../src-core/model/file/schema';
import { choicesFrom, type Spec } from '../../form/spec';

export function displayFlags(isText: boolean): Spec[] {
  return [
    { key: 'visibleInCallOut', label: 'In the call-out', kind: 'flag', fallback: true },
    { key: 'visibleInTooltip', label: 'In the tooltip', kind: 'flag' },
    { key: 'canEdit', label: 'Editable', kind: 'flag' },
    { key: 'isSearchable', label: 'Searchable', kind: 'flag', fallback: isText },
    { key: 'canFilter', label: 'Can filter', kind: 'flag' },
    { key: 'canStyle', label: 'Can style', kind: 'flag' },
  ];
}

/** The keys that belong to one way of showing a value. */
export function specsOfKind(kind: DisplayKind, propertyNames: string[]): Spec[] {
  const byKind: Partial<Record<DisplayKind, Spec[]>> = {
    category: [{ key: 'categories', label: 'Categories', kind: 'words', span: 'full' }],
    image: [{ key: 'inlineImage', label: 'Show the image itself', kind: 'flag', span: 'full' }],
    media: [
      { key: 'inlineImage', label: 'Show the images themselves', kind: 'flag', span: 'full' },
    ],
    relation: [
      {
        key: 'subject',
        label: 'Match this property',
        kind: 'choice',
        choices: choicesFrom(propertyNames),
        none: 'The feature id',
      },
      { key: 'target', label: 'With this of others', kind: 'text', placeholder: 'Their id' },
      {
        key: 'targetlayers',
        label: 'In layers (* for all)',
        kind: 'words',
        span: 'double',
        placeholder: 'The same layer',
      },
    ],
    matrix: [
      { key: 'targetid', label: 'Keys refer to', kind: 'text' },
      { key: 'targetproperty', label: 'Property to show', kind: 'text' },
      { key: 'targetrelation', label: 'Through relation', kind: 'text' },
    ],
    layer: [
      {
        key: 'layerProps/activation',
        label: 'Opens',
        kind: 'text',
        suggestions: ['automatic', 'manual'],
      },
      { key: 'layerProps/groupId', label: 'In group', kind: 'text' },
      { key: 'layerProps/defaultFeatureType', label: 'Feature type', kind: 'text' },
      { key: 'layerProps/defaultLegendProperty', label: 'Legend property', kind: 'text' },
      { key: 'layerProps/typeUrl', label: 'Address of its types', kind: 'text', span: 'double' },
      { key: 'layerProps/dashboard', label: 'Dashboard', kind: 'text' },
    ],
  };
  return byKind[kind] ?? [];
}

export const VIEWER_SPECS: Spec[] = [
  {
    key: 'filterType',
    label: 'Filter control',
    kind: 'choice',
    choices: choicesFrom(choicesOf('FilterKind')),
    none: 'Automatic',
  },
  { key: 'minValue', label: 'Scoring from', kind: 'number' },
  { key: 'maxValue', label: 'Scoring up to', kind: 'number' },
  { key: 'calculation', label: 'Calculation', kind: 'text' },
  { key: 'count', label: 'Last count', kind: 'number' },
];
