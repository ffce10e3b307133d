import { segmentsOf, type Pointer } from '../../src-core/model/pointer';
import { memberSchema, schemaAt } from '../../src-core/model/file/schema';

/** The same text that the JSON editor shows on hover. */
export function helpAt(path: Pointer): string | undefined {
  const segments = segmentsOf(path);
  const member = memberSchema(schemaAt(segments.slice(0, -1)), segments.at(-1) ?? '');
  return member?.description ?? schemaAt(segments)?.description;
}
