import type { Diagnostic } from '../model/diagnostic';
import type { Project } from '../model/project';
import { findTarget, settingsFor } from './registry';
import type { Target } from '../targets/target';

/** What a target loses of the whole project, or what stops it. */
export function lossesIn(project: Project, target: Target): Diagnostic[] {
  const { diagnostics } = target.plan(project, { settings: settingsFor(project, target) });
  return diagnostics.filter(({ severity }) => severity !== 'info');
}

/** The losses in the formats that the project is meant for. */
export function lossesInTargets(project: Project): Diagnostic[] {
  return (project.targets ?? []).flatMap((id, index): Diagnostic[] => {
    const target = findTarget(id);
    if (!target) {
      const path = `/targets/${index}`;
      const fixes = [{ label: 'Remove it', changes: [{ path }] }];
      return [
        {
          code: 'unknown-target',
          severity: 'warning',
          message: `There is no format "${id}".`,
          path,
          fixes,
        },
      ];
    }
    return lossesIn(project, target).map((loss) => ({
      ...loss,
      message: loss.message.includes(target.label)
        ? loss.message
        : `${target.label}: ${loss.message}`,
    }));
  });
}
