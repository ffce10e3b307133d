// A property that finds no field in its source, and the fields that it may have become.
import type { Diagnostic, Fix } from '../../model/diagnostic';
import { changeEntry, entryOf, entryPointer } from '../../model/mapped-paths';
import { child } from '../../model/pointer';
import type { Property } from '../../model/project';
import { sourceFieldOf, type ResolvedType } from '../../model/resolve';
import { VALUE_TYPES } from '../../model/value-types';
import { closestWord, didYouMean } from '../../util/spelling';
import type { Step } from './plan';

/** As `from`, says that the property is meant to read nothing. */
const NO_FIELD = '';
const MOST_OFFERED = 5;
const SHORTEST_STEM = 3;

export function missingField(
  type: ResolvedType,
  { property, path: mappedPath }: Step,
  unread: Property[],
): Diagnostic[] {
  const isNamed = property.from !== undefined;
  const fillsItself = property.generated || (property.default ?? property.defaultTo) !== undefined;
  if (property.from === NO_FIELD || (!isNamed && fillsItself)) return [];
  const wanted = sourceFieldOf(property);
  const isShape = property.type === 'geometry';
  const usable = unread.filter((field) => (field.type === 'geometry') === isShape);
  const family = VALUE_TYPES[property.type].family;
  const alike = usable.filter((field) => VALUE_TYPES[field.type ?? 'text'].family === family);
  const likely = similarName(wanted, usable) ?? (alike.length === 1 ? alike[0]!.name : undefined);
  const offered = new Set([likely ?? [], [...alike, ...usable].map(({ name }) => name)].flat());

  const isMapped = type.locked || entryOf(type, mappedPath) !== undefined;
  const path = child(isMapped ? entryPointer(type, mappedPath) : property.path, 'from');
  const fix = (label: string, from: string): Fix => ({
    label,
    changes: [isMapped ? changeEntry(type, mappedPath, { from }) : { path, value: from }],
  });
  const isWrong = isNamed && (isMapped || !property.inheritedFrom);
  const outcome = property.default === undefined ? 'it stays empty' : 'every row has its default';
  const advice = didYouMean(likely) || ' Set "from" to a field, or to "" if it should read none.';
  return [
    {
      code: 'missing-field',
      severity: isWrong ? 'error' : 'warning',
      message: `The source of ${type.name} has no field "${wanted}" for ${mappedPath} to read, so ${outcome}.${advice}`,
      path: isNamed ? path : property.path,
      fixes: [
        ...[...offered].slice(0, MOST_OFFERED).map((name) => fix(`Read ${name}`, name)),
        fix('Read no field', NO_FIELD),
      ],
    },
  ];
}

/** Misspelled, or else cut short or extended, as in STREETNAM and street_name_2024. */
function similarName(wanted: string, fields: Property[]): string | undefined {
  const plain = (name: string): string => name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
  const names = fields.map(({ name }) => name);
  const holds = (whole: string, part: string): boolean =>
    plain(part).length >= SHORTEST_STEM && plain(whole).includes(plain(part));
  return (
    closestWord(wanted, names) ?? names.find((name) => holds(name, wanted) || holds(wanted, name))
  );
}
