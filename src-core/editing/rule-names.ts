// Every place where the rules of a type name one of its properties.
import type { ResolvedType } from '../model/resolve';
import { filterSpans, type StyleName } from './style-names';

export function namesInRules({ declared, path: typePath }: ResolvedType): StyleName[] {
  return (declared.rules ?? []).flatMap((rule, index) => {
    const dependant = `${typePath}/rules/${index}`;
    const inText = (['when', 'check'] as const).flatMap((key) =>
      filterSpans(rule[key] ?? '').map((span) => ({
        name: span.names[0]!,
        path: `${dependant}/${key}`,
        span,
      })),
    );
    const { list } = rule;
    const inList = list
      ? (['property', 'by'] as const).map((key) => ({
          name: list[key],
          path: `${dependant}/list/${key}`,
        }))
      : [];
    return [...inText, ...inList].map((found) => ({ ...found, dependant }));
  });
}
