// The sheet that tells a colleague how to edit the others.
import { helpFor } from '../../model/file/schema';
import { EXPORTED_NAME, ID, OWNER, PARENT, SHEETS, type SheetColumn, type Sheet } from './sheets';

const ADVICE = [
  ['To rename', 'Change the Name. Other cells may keep the old name; they follow on import.'],
  ['To add', 'Add a row, and leave its Id and Exported name empty.'],
  ['To remove', 'Delete the row, and the rows of its codes. Hide columns rather than delete them.'],
  ['To reorder', 'Move the rows. Their order is the order of the properties and codes.'],
  ['Quotes', 'A text in double quotes, such as " a", keeps its spaces and control characters.'],
];
const PLACES = new Map([
  [OWNER, 'The feature type that the row belongs to. Empty for a code of a property type.'],
  [PARENT, 'The property or property type that holds this code or nested property: address.kind.'],
  [ID, 'Tells a renamed row from a new one. Leave it as it is.'],
  [EXPORTED_NAME, 'The name when this workbook was made. Leave it as it is.'],
]);
const DEFINITION_OF_KEY = new Map([
  ['geometry', 'GeometrySpec'],
  ['references', 'Reference'],
  ['list', 'DependentList'],
  ['namespace', 'Namespace'],
]);

export function helpGrid(): string[][] {
  const meanings = new Map<string, string>();
  for (const sheet of SHEETS) {
    for (const column of sheet.columns) {
      if (!meanings.has(column.heading)) meanings.set(column.heading, meaningOf(column, sheet));
    }
  }
  return [['Subject', 'Explanation'], ...ADVICE, [], ...meanings];
}

function meaningOf(column: SheetColumn, { definition }: Sheet): string {
  const [, key = '', member] = column.key?.split('/') ?? [];
  const help = member ? helpFor(DEFINITION_OF_KEY.get(key)!, member) : helpFor(definition, key);
  return PLACES.get(column) ?? help ?? '';
}
