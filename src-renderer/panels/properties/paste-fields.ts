import { parsePastedFields } from '../../../src-core/editing/paste';
import PasteDialog from '../../dialogs/PasteDialog.svelte';
import { dialogs } from '../../state/dialogs.svelte';
import { newProperties } from '../../state/editing';

export async function pasteFields(pasted?: string): Promise<void> {
  const text = await dialogs.show(PasteDialog, {
    noun: 'field',
    help: 'One field a line: its name, then its type. With a header row, columns such as length, required and description are read too.',
    headings: ['Name', 'Type', 'Length', 'Required', 'Title or description'],
    pasted,
    read: (cells) => {
      const { properties, problems } = parsePastedFields(cells);
      const rows = properties.map((property) => [
        property.name,
        property.type,
        property.length,
        property.required ? 'yes' : '',
        property.title ?? property.description,
      ]);
      return { rows, problems };
    },
  });
  if (text !== undefined) newProperties(parsePastedFields(text).properties);
}
