// The options of the targets as flags: "codeLists" is --code-lists.
import { Option, type Command } from 'commander';
import { settingsFor, TARGETS } from '../../../src-core/formats/registry';
import type { TargetOption } from '../../../src-core/targets/target';
import type { ExportSettings, Project } from '../../../src-core/model/project';
import { flagOf } from './source-options';

export function addSettingFlags(command: Command): void {
  const all = TARGETS.flatMap(({ options }) => options);
  for (const key of new Set(all.map((option) => option.key))) {
    command.addOption(flagFor(all.filter((option) => option.key === key)));
  }
  command.addOption(
    new Option('--connection <name or URL>', 'the PostGIS database of a QGIS project').implies({
      layersFrom: 'postgis',
    }),
  );
}

/**
 * The project as if the flags were its saved settings. A flag goes to every target that has the
 * option, so that a style follows the names of the table it is for.
 */
export function withSettingFlags(project: Project, flags: ExportSettings): Project {
  const changed = TARGETS.flatMap((target) => {
    const given = target.options.filter(({ key }) => flags[key] !== undefined);
    const settings = Object.fromEntries(given.map(({ key }) => [key, flags[key]]));
    if (settings.layersFrom && flags.connection) settings.connection = flags.connection;
    return given.length > 0 ? [[target.id, { ...settingsFor(project, target), ...settings }]] : [];
  });
  if (changed.length === 0) return project;
  return { ...project, exports: { ...project.exports, ...Object.fromEntries(changed) } };
}

function flagFor(options: TargetOption[]): Option {
  const { key, label } = options[0]!;
  const description = label.replace(/^[A-Z](?=[a-z])/, (letter) => letter.toLowerCase());
  const values = new Set(options.flatMap(({ choices = [] }) => choices.map(({ value }) => value)));
  if (values.size === 0) return new Option(flagOf(key), description);
  return new Option(`${flagOf(key)} <choice>`, description).choices([...values]);
}
