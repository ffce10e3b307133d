import { describe, expect, it } from 'vitest';
import { checkDesign } from '../../../src-core/editing/checks';
import { addDesign } from '../../../src-core/editing/edits/merge';
import { emptyProject } from '../../../src-core/editing/edits/project';
import type { Project } from '../../../src-core/model/project';
import { findType } from '../../../src-core/model/resolve';
import { CADASTRE, projectOf } from '../../support/export-models';

const names = (items: { name: string }[] = []) => items.map(({ name }) => name);

describe('adding a design', () => {
  it('to an empty project gives that design', () => {
    expect(addDesign(emptyProject('cadastre'), { project: CADASTRE }).project).toEqual(CADASTRE);
  });

  it('again gives free names that references follow, and reuses equal shared types', () => {
    const { project, typeNames } = addDesign(
      CADASTRE,
      { project: CADASTRE },
      { typeNames: ['owner'] },
    );
    expect(typeNames).toEqual(['owner_2']);
    expect(names(project.featureTypes).slice(3)).toEqual(['registered_2', 'parcel_2', 'owner_2']);
    expect(project.propertyTypes).toEqual(CADASTRE.propertyTypes);
    const owner = findType(project, 'owner_2')!;
    expect([owner.extends, owner.properties.at(-1)?.references?.featureType]).toEqual([
      'registered_2',
      'parcel_2',
    ]);
    expect(checkDesign(project)).toEqual([]);
  });

  it('takes only what is needed, and tells apart what only looks equal', () => {
    const withUnit = (length: number, color: string): Project => ({
      ...projectOf(
        { name: 'a', properties: [{ name: 'x', propertyType: 'Outer', legendType: 'l' }] },
        { name: 'b', properties: [{ name: 'y', propertyType: 'Spare' }] },
      ),
      propertyTypes: [
        { name: 'Outer', properties: [{ name: 'z', propertyType: 'Inner' }] },
        { name: 'Inner', length },
        { name: 'Spare', length },
      ],
      legends: { l: { legendEntries: [{ color }] } },
    });
    const { project } = addDesign(
      withUnit(1, '#000'),
      { project: withUnit(2, '#fff') },
      { typeNames: ['a'] },
    );
    expect(names(project.propertyTypes).slice(3)).toEqual(['Outer_2', 'Inner_2']);
    expect(findType(project, 'a_2')!.properties[0]).toMatchObject({
      legendType: 'l_2',
      properties: [{ length: 2 }],
    });
  });

  it('gives a CRS only where there is none, keeps the namespace, and makes paths relative', () => {
    const namespace = { prefix: 'o', uri: 'urn:other' };
    const properties = [
      { name: 'a', geometry: { type: 'Point' as const } },
      { name: 'b', geometry: { type: 'Point' as const, crs: 'EPSG:4326' } },
    ];
    const design = {
      project: {
        ...projectOf({ name: 'Parcel', source: { path: '/gis/data/p.shp' }, properties }),
        namespace,
      },
    };
    const { project } = addDesign(CADASTRE, design, { crs: 'EPSG:28992', baseDir: '/gis/work' });
    expect(project.featureTypes.at(-1)).toMatchObject({
      name: 'Parcel_2',
      namespace,
      source: { path: '../data/p.shp' },
      properties: [{ geometry: { crs: 'EPSG:28992' } }, { geometry: { crs: 'EPSG:4326' } }],
    });
  });
});
