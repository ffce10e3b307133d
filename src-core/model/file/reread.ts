// Typing changes one feature type at a time. Reading only that one is quick, and leaves the
// others the same objects, so that nothing about them is worked out again.
import { sharedEnds } from '../../util/shared-ends';
import { JsonSyntaxError, readJson, type ReadJson, type Span } from './read-json';

/** Gives what `readJson` does, for one version of a text after another. */
export function rereader(): (text: string) => ReadJson {
  let last: { text: string; read: ReadJson } | undefined;
  return (text) => {
    const read = (last && withTypeReread(last.text, last.read, text)) ?? readJson(text);
    last = { text, read };
    return read;
  };
}

function withTypeReread(oldText: string, old: ReadJson, text: string): ReadJson | undefined {
  const whole = old.value as { featureTypes?: unknown } | null;
  const types = whole?.featureTypes;
  if (!Array.isArray(types) || types.length !== old.typeSpans.length) return undefined;
  const { start, end } = sharedEnds(oldText, text);
  const index = old.typeSpans.findIndex(([from, to]) => from < start && oldText.length - end < to);
  if (index < 0 || old.repeatedKeys.length > 0) return undefined;

  const growth = text.length - oldText.length;
  const typeSpans = old.typeSpans.map(([from, to], at): Span => {
    return [at > index ? from + growth : from, at >= index ? to + growth : to];
  });
  try {
    const type = readJson(text.slice(...typeSpans[index]!), ['featureTypes', String(index)]);
    if (type.repeatedKeys.length > 0) return undefined;
    const featureTypes = types.map((each: unknown, at) => (at === index ? type.value : each));
    return { value: { ...whole, featureTypes }, repeatedKeys: [], typeSpans };
  } catch (error) {
    // The whole text tells where the fault is, or may even be sound.
    if (error instanceof JsonSyntaxError) return undefined;
    throw error;
  }
}
