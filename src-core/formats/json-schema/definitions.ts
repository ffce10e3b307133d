import { NameScope } from '../../targets/name-scope';
import type { Schema } from '../json/print';

/** The $defs of a schema: each is built once, on its first use. */
export class Definitions {
  readonly schemas = new Map<string, Schema>();
  private readonly names = new Map<string, string>();
  private readonly scope = new NameScope();

  /** A reference to the definition that `key` stands for. */
  refer(key: string, wantedName: string, build: () => Schema): Schema {
    let name = this.names.get(key);
    if (name === undefined) {
      name = this.scope.claim(plainName(wantedName));
      this.names.set(key, name);
      // Set first, so that a definition stands before those that it uses.
      this.schemas.set(name, {});
      this.schemas.set(name, build());
    }
    return { $ref: `#/$defs/${name}` };
  }
}

/** Plain names need no escapes in a $ref, which validators undo in different ways. */
export function plainName(name: string): string {
  const plain = name.replace(/[^\w.-]/g, '_');
  return plain in Object.prototype ? `${plain}_` : plain;
}
