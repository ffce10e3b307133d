// The kinds of rule that the Rules view can add and edit.
import type { Component } from 'svelte';
import { firstFilling, SENTENCES } from '../../../src-core/constraints/rules/sentences';
import type { Index } from '../../../src-core/model/project';
import type { ResolvedRule, ResolvedType } from '../../../src-core/model/resolve';
import type { FeatureRule } from '../../../src-core/model/rules';
import { dialogs } from '../../state/dialogs.svelte';
import CheckEditor from './CheckEditor.svelte';
import ListEditor from './ListEditor.svelte';
import SentenceDialog from './SentenceDialog.svelte';
import { RELATION_WORDS, relationsFor, startOf } from './spatial';
import SpatialEditor from './SpatialEditor.svelte';

/** An entry of the menu "Add rule". `make` gives nothing when it is cancelled. */
interface Starter {
  label: string;
  disabled?: boolean;
  make(): Promise<FeatureRule | Index | undefined> | FeatureRule;
}

interface RuleKind {
  matches(rule: FeatureRule): boolean;
  /** The fields of this kind. Name, `when`, message and severity are common to all. */
  editor: Component<{ type: ResolvedType; rule: ResolvedRule }>;
  starters(type: ResolvedType): Starter[];
}

/** In the order of the menu. */
export const RULE_KINDS: RuleKind[] = [
  {
    matches: ({ list, spatial }) => !list && !spatial,
    editor: CheckEditor,
    starters: (type) => [
      ...SENTENCES.map((sentence) => ({
        label: sentence.label,
        disabled: !firstFilling(sentence, type.properties),
        make: () => dialogs.show(SentenceDialog, { type, sentence }),
      })),
      { label: 'A condition of your own', make: () => ({ name: 'rule', check: '' }) },
    ],
  },
  { matches: ({ list }) => list !== undefined, editor: ListEditor, starters: () => [] },
  {
    matches: ({ spatial }) => spatial !== undefined,
    editor: SpatialEditor,
    starters: (type) =>
      relationsFor(type).map((relation) => ({
        label: `Shapes ${RELATION_WORDS[relation].label.toLowerCase()}`,
        make: () => startOf(type, relation),
      })),
  },
];
