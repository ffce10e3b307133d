import type { LayerReport, Violation } from '../../src-core/data/profile/report';
import { unlistedCrsCodes } from '../../src-core/editing/checks/crs-codes';
import { bySeverity, type Diagnostic } from '../../src-core/model/diagnostic';
import { child, isWithin, type Pointer } from '../../src-core/model/pointer';
import type { ResolvedType } from '../../src-core/model/resolve';
import { lossesInTargets } from '../../src-core/formats/compatibility';
import { unlistedCrs } from './crs';
import { doc } from './document.svelte';
import { rowChecks } from './findings.svelte';
import { sourceOf, sources } from './sources.svelte';

/** A diagnostic together with what the window can do about it. */
export interface Problem extends Diagnostic {
  violation?: Violation;
  stale?: boolean;
  action?: ProblemAction;
}

export type ProblemAction =
  | { label: string; run(): unknown }
  | { label: string; opens: 'crs' }
  | { label: string; opens: 'relink'; type: ResolvedType }
  | { label: string; opens: 'delivery'; type: ResolvedType; report: LayerReport };

const NONE: Problem[] = [];

/** Everything that is wrong with the text, the design, the sources and their rows. */
class Problems {
  #losses = $derived(doc.halfTyped ? [] : lossesInTargets(doc.project));
  #unlisted = $derived(
    doc.halfTyped ? [] : unlistedCrsCodes(doc.types, (code) => unlistedCrs.has(code)),
  );
  all: Problem[] = $derived(
    [
      ...[...doc.diagnostics, ...this.#unlisted].map(withAction),
      ...this.#losses,
      ...(doc.halfTyped ? [] : doc.types.flatMap((type) => [...ofSource(type), ...ofRows(type)])),
    ].sort(bySeverity),
  );
  /** Always the same list while it is empty, so that an edit does not ask every line about it. */
  serious = $derived.by(() => {
    const serious = this.all.filter((problem) => problem.severity !== 'info');
    return serious.length > 0 ? serious : NONE;
  });

  within(path: Pointer): Problem[] {
    return this.serious.filter((problem) => isWithin(problem.path, path));
  }
}

function withAction(diagnostic: Diagnostic): Problem {
  if (diagnostic.code !== 'unknown-crs') return diagnostic;
  return { ...diagnostic, action: { label: 'Choose…', opens: 'crs' } };
}

function ofSource(type: ResolvedType): Problem[] {
  const state = sources.stateOf(type);
  const source = sourceOf(type);
  if (!source || !state || state.status === 'scanning') return [];
  const path = child(type.path, 'source');
  if (state.status === 'ready') {
    // The design checks already ask for a CRS where one is needed.
    const found = state.report.diagnostics.filter(({ code }) => code !== 'crs-unknown');
    const isNewer = sources.baselineOf(type) !== state.report;
    const newer: Problem = {
      code: 'source-changed',
      severity: 'warning',
      message: `The data of ${type.name} has changed since it was first read.`,
      path,
      action: { label: 'See what changed…', opens: 'delivery', type, report: state.report },
    };
    return [...found.map((diagnostic) => ({ ...diagnostic, path })), ...(isNewer ? [newer] : [])];
  }
  return [
    {
      code: `source-${state.status}`,
      severity: ['cancelled', 'remote'].includes(state.status) ? 'warning' : 'error',
      message: state.message,
      path,
      action:
        state.status === 'missing'
          ? { label: 'Find the file…', opens: 'relink', type }
          : {
              label: state.status === 'remote' ? 'Read it now' : 'Read again',
              run: () => sources.scan(source),
            },
    },
  ];
}

function ofRows(type: ResolvedType): Problem[] {
  const { result, failure, stale } = rowChecks.of(type) ?? {};
  if (failure) {
    const action = { label: 'Check again', run: () => rowChecks.run(type) };
    return [
      { code: 'not-checked', severity: 'warning', message: failure, path: type.path, action },
    ];
  }
  const known = sources.reportOf(type)?.diagnostics.map(({ code }) => code) ?? [];
  return [
    ...(result?.diagnostics ?? [])
      .filter(({ code }) => !known.includes(code))
      .map((diagnostic) => ({ ...diagnostic, stale })),
    ...(result?.violations ?? []).map((violation) => ({
      code: `rows-${violation.rule}`,
      severity: violation.severity,
      message: violation.message,
      path: violation.path,
      fixes: violation.fixes,
      violation,
      stale,
    })),
  ];
}

export const problems = new Problems();
