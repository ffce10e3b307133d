import { describe, expect, it } from 'vitest';
import { childNamed, readXml, textIn } from '../../../src-core/xml/read';
import { compilePattern } from '../../../src-core/values/pattern';
import { readText } from '../../support/designs';
import { planFor } from '../../support/export-models';

const schema = (body: string, namespace = 'urn:town') =>
  `<schema xmlns="http://www.w3.org/2001/XMLSchema" xmlns:gml="http://www.opengis.net/gml/3.2" xmlns:t="urn:town" xmlns:o="urn:other" targetNamespace="${namespace}">\n${body}</schema>`;
const feature = (name: string, content: string, base = 'gml:AbstractFeatureType') =>
  `<element name="${name}" type="t:${name}Type" substitutionGroup="gml:AbstractFeature"/><complexType name="${name}Type"><complexContent><extension base="${base}">${content}</extension></complexContent></complexType>`;
const road = (elements: string, more = '') =>
  schema(feature('road', `<sequence>${elements}</sequence>`) + more);
const restricted = (base: string, facets: string) =>
  `<element name="p" minOccurs="0"><simpleType><restriction base="${base}">${facets}</restriction></simpleType></element>`;

describe('an XSD', () => {
  it('keeps the geometry in its place through import and export', async () => {
    const { project } = await readText(
      road(
        '<element name="name" type="string"/><element name="geom" type="gml:CurvePropertyType"/><element name="lanes" type="int"/>',
      ),
    );
    const written = planFor('xsd', project).write();
    expect(written.match(/(?<=element name=")(?:name|geom|lanes)/g)).toEqual([
      'name',
      'geom',
      'lanes',
    ]);
  });

  it.each([
    [
      'int',
      '<minExclusive value="0"/><maxExclusive value="10"/>',
      { type: 'int32', min: 1, max: 9 },
    ],
    [
      'long',
      '<maxInclusive value="9007199254740993"/>',
      { type: 'int64', max: '9007199254740993' },
    ],
    ['integer', '<totalDigits value="3"/>', { type: 'int64', min: -999, max: 999 }],
    ['integer', '<totalDigits value="30"/>', { type: 'decimal', precision: 30, scale: 0 }],
    ['date', '<maxExclusive value="2024-03-01"/>', { type: 'date', max: '2024-02-29' }],
    [
      'string',
      '<enumeration value="01"><annotation><documentation>One</documentation></annotation></enumeration>',
      { type: 'text', values: [{ value: '01', label: 'One' }] },
    ],
  ])('turns facets of %s into constraints: %s', async (base, facets, expected) => {
    const { declared, losses } = await readText(road(restricted(base, facets)));
    expect([declared('road').p, losses]).toEqual([expected, []]);
  });

  it('reads patterns in the syntax of XML Schema', async () => {
    const { property } = await readText(
      road(restricted('string', '<pattern value="\\i\\w$"/><pattern value="^"/>')),
    );
    const pattern = compilePattern(property('road', 'p').pattern!);
    expect(['_é$', '^', '1a$', 'ab'].filter((text) => pattern.test(text))).toEqual(['_é$', '^']);
  });

  it('follows supertypes, groups and attributes through includes and imports', async () => {
    const files = {
      'part.xsd': schema(
        '<include schemaLocation="main.xsd"/><complexType name="ThingType" abstract="true"><complexContent><extension base="gml:AbstractFeatureType"><group ref="t:dates"/><attribute name="status" type="o:Status" use="required"/></extension></complexContent></complexType><group name="dates"><sequence><element name="since" type="date"/></sequence></group>',
      ),
      'other.xsd': schema(
        '<simpleType name="Status"><restriction base="string"><enumeration value="new"/></restriction></simpleType>',
        'urn:other',
      ),
    };
    const links =
      '<include schemaLocation="part.xsd"/><import namespace="urn:other" schemaLocation="https://example.org/v1/other.xsd"/>';
    const main = schema(
      links +
        feature('road', '<sequence><element ref="gml:centerLineOf"/></sequence>', 't:ThingType'),
    );
    const { type, losses } = await readText(main, 'main.xsd', { ...files, 'main.xsd': main });
    expect(type('Thing').abstract).toBe(true);
    expect(type('road').properties).toMatchObject([
      { name: 'since', type: 'date', inheritedFrom: 'Thing' },
      { name: 'status', propertyType: 'Status', required: true, values: [{ value: 'new' }] },
      { name: 'centerLineOf', geometry: { type: 'LineString' } },
    ]);
    expect(losses).toEqual([]);
  });

  it('lists choices, recursion, wildcards, missing files and bad defaults by line', async () => {
    const { declared, losses } = await readText(
      road(
        '<choice><element name="a" type="int"/><element name="b" type="t:Node"/></choice>\n<any/>\n<element name="c" type="int" default="many"/>',
        '\n<complexType name="Node"><sequence><element name="next" type="t:Node"/></sequence></complexType>\n<include schemaLocation="gone.xsd"/>',
      ),
      'a.xsd',
    );
    expect(declared('road')).toEqual({
      a: { type: 'int32' },
      b: { propertyType: 'Node' },
      c: { type: 'int32', required: true },
    });
    expect(losses.sort()).toEqual(
      [
        /line 2: .*only one of these.*a, b/,
        /line 3: .*any/,
        /line 4: .*default.*many/,
        /line 5: Node contains itself/,
        /line 6: gone.xsd/,
      ].map((one) => expect.stringMatching(one)),
    );
  });

  it.each([
    [
      'types',
      (n: number) =>
        `<complexType name="T${n}"><sequence><element name="a" type="t:T${n + 1}"/><element name="b" type="t:T${n + 1}"/></sequence></complexType>`,
      '<element name="a" type="t:T0"/>',
    ],
    [
      'groups',
      (n: number) =>
        `<group name="T${n}"><sequence><group ref="t:T${n + 1}"/><group ref="t:T${n + 1}"/></sequence></group>`,
      '<group ref="t:T0"/>',
    ],
  ])('refuses %s that unfold without end', async (_, level, start) => {
    const levels = Array.from({ length: 30 }, (__, n) => level(n)).join('');
    await expect(readText(road(start, levels))).rejects.toThrow(/over 100,000 properties/);
  });
});

describe('XML', () => {
  it('has lines, text and the place of each element', () => {
    const text = '\n<?xml version="1.0"?>\n<a>\n<b\n c="1">x<![CDATA[<y>]]></b></a>';
    const b = childNamed(readXml(text, 'a.xml'), 'b')!;
    expect([b.line, textIn(b), text.slice(b.start, b.end)]).toEqual([
      4,
      'x<y>',
      '<b\n c="1">x<![CDATA[<y>]]></b>',
    ]);
  });

  it.each([
    [
      '<!DOCTYPE a [<!ENTITY e SYSTEM "other.txt">]>\n<a>&e;</a>',
      /line 2: entities .* not resolved/,
    ],
    ['<a>\n<b></a>', /line 2: this is not well-formed/],
    ['<a>'.repeat(300), /nested more than 200 deep/],
  ])('is refused with its line: %#', (text, message) => {
    expect(() => readXml(text, 'a.xml')).toThrow(message);
  });
});
