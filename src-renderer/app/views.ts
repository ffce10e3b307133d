import type { Component } from 'svelte';
import DataPanel from '../panels/data/DataPanel.svelte';
import PreviewPanel from '../panels/preview/PreviewPanel.svelte';
import PropertiesPanel from '../panels/properties/PropertiesPanel.svelte';
import StylePanel from '../panels/style/StylePanel.svelte';

const STEPS = ['Import', 'Design', 'Check', 'Style', 'Deliver'] as const;
type Step = (typeof STEPS)[number];

export type Loader = () => Promise<{ default: Component }>;

interface View {
  step: Step;
  label: string;
  load: Loader;
  /** It takes the map's place too. */
  wide?: boolean;
}

const ready =
  (panel: Component): Loader =>
  async () => ({ default: panel });
const loadMapping: Loader = () => import('../panels/mapping/MappingPanel.svelte');
const loadDiagram: Loader = () => import('../panels/diagram/DiagramPanel.svelte');
const loadJson: Loader = () => import('../panels/json/JsonPanel.svelte');
const loadRules: Loader = () => import('../panels/rules/RulesPanel.svelte');
const loadExport: Loader = () => import('../panels/export/ExportPanel.svelte');

const views = {
  mapping: { step: 'Import', label: 'Mapping', load: loadMapping, wide: true },
  properties: { step: 'Design', label: 'Properties', load: ready(PropertiesPanel) },
  diagram: { step: 'Design', label: 'Diagram', load: loadDiagram, wide: true },
  json: { step: 'Design', label: 'JSON', load: loadJson },
  data: { step: 'Check', label: 'Data', load: ready(DataPanel) },
  rules: { step: 'Check', label: 'Rules', load: loadRules },
  preview: { step: 'Check', label: 'Try it', load: ready(PreviewPanel) },
  style: { step: 'Style', label: 'Style', load: ready(StylePanel) },
  export: { step: 'Deliver', label: 'Export', load: loadExport, wide: true },
} satisfies Record<string, View>;

export type Tab = keyof typeof views;

/** The views of the window, in the order of their steps. A new view needs only a line above. */
export const VIEWS: Record<Tab, View> = views;

export function captionOf(step: Step): string {
  return `${STEPS.indexOf(step) + 1} ${step}`;
}
