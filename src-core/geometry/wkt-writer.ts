import { hasNoPoints, SHAPE, shapeName, type GeometryColumn } from './column';

/** The ISO WKT of a row, which must have a shape. */
export function wktAt(column: GeometryColumn, index: number): string {
  const { rowParts, partShapes, partRings, ringPoints, xy, z, m } = column;
  const axes = z || m ? ` ${z ? 'Z' : ''}${m ? 'M' : ''}` : '';
  const tag = (shape: number): string => `${shapeName(shape).toUpperCase()}${axes} `;
  const pointText = (point: number): string =>
    `${xy[2 * point]} ${xy[2 * point + 1]}${z ? ` ${z[point]}` : ''}${m ? ` ${m[point]}` : ''}`;
  const ringText = (ring: number): string => listOf(ringPoints, ring, pointText);
  const partText = (part: number): string =>
    partShapes[part] === SHAPE.Polygon
      ? listOf(partRings, part, ringText)
      : ringText(partRings[part]!);

  const shape = column.shapes[index]!;
  if (hasNoPoints(column, index)) return `${tag(shape)}EMPTY`;
  if (shape <= SHAPE.Polygon) return tag(shape) + partText(rowParts[index]!);
  const isMixed = shape === SHAPE.GeometryCollection;
  const memberText = (part: number): string =>
    (isMixed ? tag(partShapes[part]!) : '') + partText(part);
  return tag(shape) + listOf(rowParts, index, memberText);
}

function listOf(offsets: Uint32Array, index: number, textOf: (item: number) => string): string {
  const texts: string[] = [];
  for (let item = offsets[index]!; item < offsets[index + 1]!; item++) texts.push(textOf(item));
  return `(${texts.join(', ')})`;
}
