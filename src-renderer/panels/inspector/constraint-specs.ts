import type { ResolvedProperty } from '../../../src-core/model/resolve';
import { GEOMETRY_TYPES } from '../../../src-core/model/value-types';
import { takesConstraint, type TypedConstraint } from '../../../src-core/constraints/table';
import { choicesFrom, type Spec } from '../../form/spec';

/** The rules that suit the type of every one of the properties. */
export function constraintSpecs(properties: ResolvedProperty[]): Spec[] {
  const [type, ...otherTypes] = new Set(properties.map((property) => property.type));
  const specs: (Spec & { key: TypedConstraint })[] = [
    {
      key: 'length',
      label: 'Length',
      kind: 'number',
      whole: true,
      min: 1,
      placeholder: 'No limit',
    },
    { key: 'precision', label: 'Digits in all', kind: 'number', whole: true, min: 1 },
    { key: 'scale', label: 'Digits after the point', kind: 'number', whole: true, min: 0 },
    {
      key: 'pattern',
      label: 'Pattern',
      kind: 'text',
      mono: true,
      span: 'double',
      placeholder: 'A regular expression',
    },
    { key: 'unit', label: 'Unit', kind: 'text' },
    {
      key: 'timeZone',
      label: 'Time zone',
      kind: 'choice',
      isBoolean: true,
      none: 'With or without',
      choices: [
        { value: 'true', label: 'With a zone' },
        { value: 'false', label: 'Without a zone' },
      ],
    },
    {
      key: 'defaultTo',
      label: 'Starts as',
      kind: 'choice',
      none: 'The default',
      choices: [
        { value: 'now', label: 'Now' },
        { value: 'today', label: 'Today' },
      ],
    },
  ];
  if (type && otherTypes.length === 0) {
    specs.unshift(
      { key: 'min', label: 'Minimum', kind: 'value', type },
      { key: 'max', label: 'Maximum', kind: 'value', type },
    );
    specs.push({ key: 'default', label: 'Default', kind: 'value', type });
  }
  return specs.filter(({ key }) => properties.every((each) => takesConstraint(each.type, key)));
}

export function geometrySpecs(hasWkt: boolean): Spec[] {
  return [
    {
      key: 'geometry/type',
      label: 'Geometry type',
      kind: 'choice',
      required: true,
      choices: choicesFrom(GEOMETRY_TYPES),
    },
    {
      key: 'geometry/crs',
      label: 'Coordinate system',
      kind: 'crs',
      span: 'double',
      placeholder: hasWkt ? 'Custom, without a code' : 'Unknown',
    },
  ];
}

export const GEOMETRY_FLAGS: Spec[] = [
  { key: 'geometry/z', label: 'Heights (Z)', kind: 'flag' },
  { key: 'geometry/m', label: 'Measures (M)', kind: 'flag' },
  { key: 'geometry/valid', label: 'Valid shapes only', kind: 'flag' },
];

export const REQUIRED_FLAG: Spec = { key: 'required', label: 'Required', kind: 'flag' };

export const RULE_FLAGS: Spec[] = [
  { key: 'unique', label: 'Unique', kind: 'flag' },
  { key: 'indexed', label: 'Indexed', kind: 'flag' },
];

export const OCCURRENCE_SPECS: Spec[] = [
  { key: 'minOccurs', label: 'At least', kind: 'number', whole: true, min: 0 },
  { key: 'maxOccurs', label: 'At most (* for any)', kind: 'occurs', placeholder: '1' },
];
