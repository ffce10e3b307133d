// Projects that QGIS 3.12 to 3.44 saved. Their data is not in the corpus.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { checkDesign } from '../../../src-core/editing/checks';
import { findType, resolveTypes } from '../../../src-core/model/resolve';
import { readDesign } from '../../../src-main/sources/designs';
import { corpusPath } from '../../support/corpus';
import { planFor } from '../../support/export-models';

const PROJECTS = JSON.parse(readFileSync(corpusPath('exchange/expected.json'), 'utf8')).filter(
  ({ format }) => format === 'qgis-project',
);

test.each<(typeof PROJECTS)[number]>(PROJECTS)(
  '$file gives its layers, forms and relations',
  async (entry) => {
    const { project, diagnostics } = (await readDesign({
      path: corpusPath(`exchange/${entry.file}`),
    }))!;
    const said = diagnostics.map(({ message }) => message).join('\n');
    expect(project.featureTypes.map(({ name }) => name)).toEqual(
      entry.expect.layers.map(({ name }) => name),
    );

    let lookups = 0;
    for (const layer of entry.expect.layers) {
      const type = findType(project, layer.name)!;
      const fields = new Map(
        type.properties.filter((one) => !one.geometry).map((one) => [one.name, one]),
      );
      expect([...fields.keys()]).toEqual(layer.fields);
      expect(type.geometry?.geometry!.type ?? 'No geometry').toContain(layer.geometry);
      expect([...fields.values()].filter(({ title }) => title)).toHaveLength(layer.aliases);
      // One map has an entry for no value, which is no code.
      const maps = { ...layer.valueMaps, ...(layer.name === 'POI' && { type: 5 }) };
      for (const [name, count] of Object.entries(maps))
        expect(fields.get(name)!.values?.length ?? 0, name).toBe(count);
      // A constraint that QGIS does not enforce becomes a warning.
      const warns = (name: string) =>
        type.rules?.some(({ check }) => check === `${name} IS NOT NULL`);
      expect(layer.fields.filter((name) => fields.get(name)!.required || warns(name))).toEqual(
        layer.notNull,
      );
      for (const name of layer.unique) {
        const isKept = fields.get(name)!.unique || type.primaryKey.includes(name);
        expect(isKept || said.includes(`${name} should be unique`), name).toBe(true);
      }
      for (const name of layer.valueRelations) {
        if (fields.get(name)!.references) lookups++;
        else expect(said).toContain(`${name} holds several keys`);
      }
      expect(type.style !== undefined, layer.name).toBe(layer.renderer !== null);
    }
    const links = resolveTypes(project).flatMap(({ properties }) =>
      properties.filter((one) => one.references),
    );
    expect(links).toHaveLength(entry.expect.relations + lookups);
    for (const found of [checkDesign(project), planFor('qgis', project).diagnostics])
      expect(found.filter(({ severity }) => severity === 'error')).toEqual([]);
  },
);
