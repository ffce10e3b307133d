// The changes that the Style tab makes beyond setting one key. Each is one undo step.
import { child, type Pointer } from '../../../src-core/model/pointer';
import type { ResolvedType } from '../../../src-core/model/resolve';
import type { Classification, Pass, Rule, Style } from '../../../src-core/model/style';
import type { Symbolizer } from '../../../src-core/model/symbolizer';
import { isNumeric } from '../../../src-core/model/value-types';
import { defaultStyleOf, shapeKindsOf } from '../../../src-core/style/appearance';
import { canClassify, classify, paletteOf } from '../../../src-core/style/classify';
import { defined, hasRules } from '../../../src-core/style/effective';
import { ask } from '../../dialogs/ask';
import { writeKey } from '../../form/write';
import { doc } from '../../state/document.svelte';
import { isCancelled } from '../../state/jobs.svelte';
import { notices } from '../../state/notices.svelte';
import { sources } from '../../state/sources.svelte';
import { distributionQuestion, drawnPasses } from '../../state/style-data';

export type Mode = Classification['kind'] | 'single' | 'rules';

/** The recipe that waits for its values to be counted. Further choices add to it. */
let classifying:
  | { typePath: Pointer; recipe: Classification; looksOnly: boolean; controller: AbortController }
  | undefined;

export function modeOf(type: ResolvedType): Mode {
  return hasRules(type) ? (type.style?.classification?.kind ?? 'rules') : 'single';
}

export async function setMode(type: ResolvedType, mode: Mode): Promise<void> {
  const { rules = [], passes, classification } = type.style ?? {};
  if (mode === modeOf(type)) return;
  stopClassifying();
  if (mode === 'rules')
    return patchStyle(type, { rules: ownRulesOf(type), classification: undefined });

  const losesRules = !classification && (rules.length > 1 || rules[0]?.filter !== undefined);
  if (losesRules || (mode === 'single' && passes)) {
    const question = {
      title: `Replace the rules of ${type.name}?`,
      message: 'Undo brings them back.',
    };
    if (!(await ask(question, ['Replace']))) return;
  }
  if (mode === 'single')
    return patchStyle(type, { rules: undefined, passes: undefined, classification: undefined });

  const property = likelyProperty(type, mode);
  const isAlike = mode !== 'categories' && classification?.kind !== 'categories';
  const kept = isAlike ? classification : { aspect: classification?.aspect };
  if (property) await applyRecipe(type, { ...kept, kind: mode, property });
}

/** A new palette or order keeps the titles and filters that were changed by hand. */
export function changeRecipe(type: ResolvedType, patch: Partial<Classification>): Promise<void> {
  const pending = classifying?.typePath === type.path ? classifying : undefined;
  const recipe = pending?.recipe ?? type.style!.classification!;
  const looksOnly = ('palette' in patch || 'reversed' in patch) && (pending?.looksOnly ?? true);
  return applyRecipe(type, { ...recipe, ...patch }, looksOnly);
}

async function applyRecipe(
  type: ResolvedType,
  recipe: Classification,
  looksOnly = false,
): Promise<void> {
  stopClassifying();
  classifying = { typePath: type.path, recipe, looksOnly, controller: new AbortController() };
  const { signal } = classifying.controller;
  const opened = doc.id;
  try {
    const distribution = await distributionQuestion(type, recipe.property)?.ask(signal);
    const current = doc.types.find(({ name }) => name === type.name);
    if (signal.aborted || !current || doc.id !== opened) return;
    if (!distribution) return notices.tell(`The data of ${type.name} has not been read yet.`);
    const made = classify(current, recipe, distribution);
    const palette = recipe.aspect === 'size' ? undefined : paletteOf(recipe).name;
    const before = current.style?.rules ?? [];
    const keeps = looksOnly && before.length === made.length;
    const rules = keeps
      ? made.map(({ symbolizers }, at) => ({ ...before[at], symbolizers }))
      : made;
    patchStyle(current, { classification: defined({ ...recipe, palette }), rules });
  } catch (error) {
    if (!isCancelled(error)) notices.fail(error);
  } finally {
    if (!signal.aborted) classifying = undefined;
  }
}

function stopClassifying(): void {
  classifying?.controller.abort();
  classifying = undefined;
}

/** Labels get a set of their own: among the other rules they would leave nothing for an else-rule. */
export function addLabels(type: ResolvedType): Pointer {
  return addPass(type, {
    rules: [{ title: 'Labels', symbolizers: [newSymbolizer(type, 'label')] }],
  });
}

/** Returns the place of its first rule. */
export function addPass(type: ResolvedType, pass: Pass = { rules: [newRule(type)] }): Pointer {
  const passes = type.style?.passes ?? [];
  patchStyle(type, { rules: ownRulesOf(type), passes: [...passes, pass] });
  return `${type.path}/style/passes/${passes.length}/rules/0`;
}

/** A set that loses its last rule goes too. */
export function setRules(type: ResolvedType, pass: Pointer, rules: Rule[]): void {
  const key = pass.slice(type.path.length + 1);
  if (rules.length > 0) doc.change([{ path: child(pass, 'rules'), value: rules }]);
  else if (key === 'style') patchStyle(type, { rules: undefined, classification: undefined });
  else writeKey([type.path], key, undefined);
}

export function newRule(type: ResolvedType): Rule {
  const [shape = 'polygon'] = shapeKindsOf(type);
  return {
    symbolizers: [
      newSymbolizer(type, ({ polygon: 'fill', line: 'line', point: 'marker' } as const)[shape]),
    ],
  };
}

export function newSymbolizer(type: ResolvedType, kind: Symbolizer['kind']): Symbolizer {
  const { fillColor: color } = defaultStyleOf(type);
  if (kind === 'fill') return { kind, color };
  if (kind === 'line') return { kind, color, size: 2 };
  if (kind === 'marker') return { kind, color, size: 10, outlineColor: '#ffffff' };
  if (kind === 'icon') return { kind, size: 24 };
  const texts = type.properties.filter((each) => each.type === 'text');
  const named =
    texts.find(({ name }) => /name|title|label/i.test(name)) ?? texts[0] ?? type.properties[0];
  return defined({
    kind,
    text: type.nameTemplate ?? `{${type.style?.nameLabel ?? named?.name}}`,
    color: '#1b2228',
    size: 12,
    outlineColor: '#ffffff',
    outlineWidth: 1.5,
    placement: shapeKindsOf(type)[0] === 'line' ? 'line' : undefined,
    ...(shapeKindsOf(type)[0] === 'point' && { anchorX: 0, offsetX: 8 }),
  });
}

export function moved<T>(items: T[], index: number, step: -1 | 1): T[] {
  return items.toSpliced(index, 1).toSpliced(index + step, 0, items[index]!);
}

function ownRulesOf(type: ResolvedType): Rule[] | undefined {
  return hasRules(type) ? type.style?.rules : drawnPasses(type)[0]?.rules;
}

function patchStyle(type: ResolvedType, patch: Style): void {
  writeKey([type.path], 'style', defined({ ...type.style, ...patch }));
}

/** The one in use if it suits, else the one most likely to make a good map. */
function likelyProperty(type: ResolvedType, kind: Classification['kind']): string | undefined {
  const scores = type.properties
    .filter((property) => canClassify(property, kind))
    .map((property) => {
      const distinct =
        property.values?.length ?? sources.profileOf(type, property)?.distinct ?? Infinity;
      const isFew = distinct > 1 && distinct <= 12;
      const isKey =
        type.primaryKey.includes(property.name) ||
        /(?:^|_|^object|^f)(?:id|nr|number|code)$/i.test(property.name);
      const suits = kind === 'categories' ? isFew : distinct > 1 && !isKey;
      const isChosen = property.name === type.style?.classification?.property;
      const isTypical = kind === 'categories' ? Boolean(property.values) : !isFew;
      const isText = kind === 'categories' && !isNumeric(property.type);
      return {
        name: property.name,
        // Of equally likely ones, the fewest values make the clearest categories.
        crowd: kind === 'categories' && distinct > 1 ? Math.min(distinct, 1e9) : 1e9,
        score: 8 * Number(suits) + 4 * Number(isChosen) + 2 * Number(isTypical) + Number(isText),
      };
    });
  return scores.sort((a, b) => b.score - a.score || a.crowd - b.crowd)[0]?.name;
}
