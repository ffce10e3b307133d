import { RE2JS } from 're2js';

/** A piece of a LIKE pattern: plain text, any text, or one character. */
export type LikePiece = { text: string } | '%' | '_';

export function likePieces(pattern: string, any = '%', one = '_', escape = '\\'): LikePiece[] {
  const pieces: LikePiece[] = [];
  const characters = [...pattern];
  for (let at = 0; at < characters.length; at++) {
    const character = characters[at]!;
    const last = pieces.at(-1);
    if (character === any) {
      if (last !== '%') pieces.push('%');
    } else if (character === one) {
      pieces.push('_');
    } else {
      const text = character === escape ? (characters[++at] ?? character) : character;
      if (typeof last === 'object') last.text += text;
      else pieces.push({ text });
    }
  }
  return pieces;
}

export function likePattern(pieces: readonly LikePiece[]): string {
  return pieces
    .map((piece) => (typeof piece === 'string' ? piece : piece.text.replace(/[%_\\]/g, '\\$&')))
    .join('');
}

/** A test that takes time in proportion to the text, whatever the pattern. */
export function likeTest(pattern: string, ignoreCase: boolean): (text: string) => boolean {
  const fold = (text: string): string => (ignoreCase ? text.toLowerCase() : text);
  const source = likePieces(fold(pattern))
    .map((piece) => (piece === '%' ? '.*' : piece === '_' ? '.' : RE2JS.quote(piece.text)))
    .join('');
  const regex = RE2JS.compile(source, RE2JS.DOTALL);
  return (text) => regex.testExact(fold(text));
}
