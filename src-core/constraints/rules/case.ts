/** Letter by letter, as databases do it: ß stays ß, and a final Σ is an ordinary σ. */
export function simpleCase(text: string, to: 'lower' | 'upper'): string {
  const change = (part: string): string =>
    to === 'lower' ? part.toLowerCase() : part.toUpperCase();
  if (/^[ -~]*$/.test(text)) return change(text);
  return Array.from(text, (letter) => {
    const changed = change(letter);
    return changed.length === letter.length ? changed : letter;
  }).join('');
}
