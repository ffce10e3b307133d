import generated from '../generated/project.schema.json';

/** The part of JSON Schema that the project file's schema uses. */
export interface SchemaNode {
  $ref?: string;
  type?: string | string[];
  description?: string;
  default?: unknown;
  const?: unknown;
  enum?: string[];
  format?: string;
  minimum?: number;
  maximum?: number;
  anyOf?: SchemaNode[];
  items?: SchemaNode;
  required?: string[];
  properties?: Record<string, SchemaNode>;
  additionalProperties?: SchemaNode | boolean;
}

export const projectSchema = generated as SchemaNode & { definitions: Record<string, SchemaNode> };

/** Follows a `$ref` to its definition. */
export function dereference(node: SchemaNode | undefined): SchemaNode | undefined {
  return node?.$ref ? projectSchema.definitions[node.$ref.slice('#/definitions/'.length)] : node;
}

/** The schema of a member of an object or list; undefined for an unknown key. */
export function memberSchema(parent: SchemaNode | undefined, key: string): SchemaNode | undefined {
  const node = dereference(parent);
  if (node?.properties && Object.hasOwn(node.properties, key)) return node.properties[key];
  return typeof node?.additionalProperties === 'object' ? node.additionalProperties : node?.items;
}

export function schemaAt(segments: readonly string[]): SchemaNode | undefined {
  return dereference(segments.reduce<SchemaNode | undefined>(memberSchema, projectSchema));
}

/** The help text of a key, such as "length" of "Property". */
export function helpFor(definition: string, key: string): string | undefined {
  const member = memberSchema(projectSchema.definitions[definition], key);
  return member?.description ?? dereference(member)?.description;
}

/** The values of an enumeration, such as "DisplayKind". */
export function choicesOf(definition: string): string[] {
  return projectSchema.definitions[definition]?.enum ?? [];
}
