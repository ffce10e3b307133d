export const INHERITANCE_HANDLE = 'extends';
export const TYPE_HANDLE = 'type';
const PROPERTY_PREFIX = 'property-';

/** Encoded, because the diagram library looks handles up with a CSS selector. */
export function handleOf(property: string): string {
  return PROPERTY_PREFIX + encodeURIComponent(property);
}

export function propertyOf(handle: string | null | undefined): string | undefined {
  return handle?.startsWith(PROPERTY_PREFIX)
    ? decodeURIComponent(handle.slice(PROPERTY_PREFIX.length))
    : undefined;
}
