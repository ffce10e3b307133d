import type { ResolvedType } from '../../../src-core/model/resolve';
import { choicesOf } from '../../../src-core/model/file/schema';
import { choicesFrom, type Choice, type Spec } from '../../form/spec';

const namesOf = (items: { name: string }[]): Choice[] => choicesFrom(items.map(({ name }) => name));

function attributesOf(type: ResolvedType): Choice[] {
  return namesOf(type.properties.filter((property) => property.type !== 'geometry'));
}

export function generalSpecs(type: ResolvedType, all: ResolvedType[]): Spec[] {
  const geometries = type.properties.filter((property) => property.type === 'geometry');
  return [
    { key: 'title', label: 'Title', kind: 'text' },
    {
      key: 'extends',
      label: 'Inherits from',
      kind: 'choice',
      none: 'Nothing',
      choices: namesOf(all.filter((other) => other !== type)),
    },
    {
      key: 'defaultGeometry',
      label: 'Default geometry',
      kind: 'choice',
      none: geometries.length > 0 ? 'The first' : 'It has none',
      choices: namesOf(geometries),
    },
    { key: 'description', label: 'Description', kind: 'area', span: 'double' },
  ];
}

export function keySpec(type: ResolvedType): Spec {
  return {
    key: 'primaryKey',
    label: 'Key: the properties that together identify a feature',
    kind: 'several',
    span: 'full',
    choices: attributesOf(type),
    fallback: type.primaryKey,
  };
}

export function indexColumns(type: ResolvedType): Spec[] {
  return [
    { key: 'name', label: 'Name', kind: 'text', placeholder: 'Automatic' },
    {
      key: 'properties',
      label: 'Properties',
      kind: 'several',
      required: true,
      choices: attributesOf(type),
    },
    { key: 'unique', label: 'Unique', kind: 'flag' },
  ];
}

export function calloutSpecs(type: ResolvedType): Spec[] {
  return [
    {
      key: 'propertyOrder',
      label: 'Order in the call-out, where it differs from the grid',
      kind: 'several',
      span: 'full',
      choices: attributesOf(type),
    },
    {
      key: 'showAllProperties',
      label: 'Also show the properties that this order leaves out',
      kind: 'flag',
      span: 'full',
    },
  ];
}

export function viewerSpecs(type: ResolvedType): Spec[] {
  return [
    {
      key: 'selectActions',
      label: 'When a feature is selected',
      kind: 'several',
      span: 'full',
      choices: choicesFrom(choicesOf('SelectAction')),
    },
    {
      key: 'defaultLegendProperty',
      label: 'Legend starts with',
      kind: 'several',
      span: 'double',
      choices: attributesOf(type),
    },
    {
      key: 'contourProperty',
      label: 'Outline on hover from',
      kind: 'choice',
      span: 'double',
      choices: attributesOf(type),
    },
    {
      key: 'initialValues',
      label: 'Values of a new feature',
      kind: 'json',
      shape: 'object',
      span: 'double',
    },
    { key: 'eventStyle', label: 'Event style', kind: 'json', shape: 'object' },
    { key: 'legendItems', label: 'Extra legend items', kind: 'json', shape: 'array' },
  ];
}

export const TOTAL_COLUMNS: Spec[] = [
  { key: 'title', label: 'Title', kind: 'text' },
  { key: 'expression', label: 'Formula', kind: 'text', mono: true },
  { key: 'stringFormat', label: 'Format', kind: 'text', mono: true },
];

export function timelineSpecs(type: ResolvedType): Spec[] {
  const choices = attributesOf(type);
  const fromProperty = (key: string, label: string): Spec => ({
    key: `timelineConfig/${key}`,
    label,
    kind: 'choice',
    choices,
  });
  const fixed = (key: string, label: string): Spec => ({
    key: `timelineConfig/${key}`,
    label,
    kind: 'text',
  });
  return [
    fromProperty('startTimeProperty', 'Start from'),
    fromProperty('endTimeProperty', 'End from'),
    fromProperty('contentProperty', 'Text from'),
    fromProperty('groupProperty', 'Row from'),
    fromProperty('classProperty', 'Item class from'),
    fromProperty('groupClassProperty', 'Row class from'),
    fixed('group', 'Fixed row'),
    fixed('class', 'Fixed item class'),
    fixed('groupClass', 'Fixed row class'),
  ];
}

export const TYPE_FLAGS: Spec[] = [
  { key: 'abstract', label: 'Abstract: only for other types to inherit from', kind: 'flag' },
  { key: 'readOnly', label: 'Read-only (a view)', kind: 'flag' },
];

export const RELATIONS_SPEC: Spec = {
  key: 'foreignKeys',
  label: 'Relations over several properties',
  kind: 'json',
  shape: 'array',
  span: 'full',
};
