import type { Position } from '../../../src-core/model/presentation';
import { doc } from '../../state/document.svelte';

/** Beyond this, boxes with properties are too small to read when all are in view. */
const MOST_WITH_PROPERTIES = 12;

/** How the diagram of one project is shown, kept while other views are open. */
class DiagramSettings {
  namesOnly = $state(
    doc.types.length > MOST_WITH_PROPERTIES && !doc.types.some((type) => type.diagram),
  );
  neighboursOnly = $state(false);
  /** For each way of showing it, where its boxes stood. Not reactive: it only feeds the next layout. */
  readonly places: Record<string, Map<string, Position>> = {};
}

let kept: { project?: string; settings: DiagramSettings } | undefined;

export function diagramSettings(): DiagramSettings {
  if (!kept || kept.project !== doc.id) kept = { project: doc.id, settings: new DiagramSettings() };
  return kept.settings;
}
