import { demandOf } from '../../constraints/rules/wording';
import { diagramOf } from '../../diagram/layout';
import { diagramSvg } from '../../diagram/svg';
import type { Code, Named, Project } from '../../model/project';
import type { ResolvedProperty, ResolvedRule, ResolvedType } from '../../model/resolve';
import { groupBy } from '../../util/group';
import { counted } from '../../util/text';
import type { Contents } from '../dictionary/entries';
import type { DiagnosticList } from '../../model/diagnostic-list';
import { withNested } from '../../targets/selection';
import { emblemOf, legendsOf } from './legends';
import { code, markup, joined, Markup, type Content } from './markup';
import { POLICY, STYLESHEET } from './stylesheet';
import { rulesInWords, typeInWords } from './wording';

interface Use {
  type: ResolvedType;
  property: ResolvedProperty;
}

/** Made of the item's place, so it holds none of the users' text. */
function anchorOf(path: string): string {
  return path.slice(1).replaceAll('/', '-');
}

function link(path: string, text: Content): Markup {
  return markup`<a href="#${anchorOf(path)}">${text}</a>`;
}

function titleOf({ title, name }: Pick<Named, 'title' | 'name'>): string {
  return title || name;
}

function prose(text: string | undefined): Content {
  return text && markup`<p class="prose">${text}</p>`;
}

function table(kind: string, headings: string[], rows: Content[]): Markup {
  const cells = headings.map((heading) => markup`<th scope="col">${heading}</th>`);
  return markup`<table class="${kind}"><thead><tr>${cells}</tr></thead>
    <tbody>${rows}</tbody></table>`;
}

function facts(entries: [string, Content[]][], separator = ', '): Content {
  const lines = entries
    .filter(([, values]) => values.length > 0)
    .map(([term, values]) => markup`<dt>${term}</dt><dd>${joined(values, separator)}</dd>`);
  return lines.length > 0 && markup`<dl>${lines}</dl>`;
}

function ruleRow(rule: ResolvedRule): Markup {
  const { name, message, severity = 'error', list, inheritedFrom } = rule;
  const cases = facts(
    (list?.cases ?? []).map(({ when, values }) => [
      String(when),
      values.length > 0 ? values.map((value) => code(String(value))) : ['no value'],
    ]),
  );
  const origin = inheritedFrom !== undefined && markup`<p>Inherited from ${inheritedFrom}.</p>`;
  return markup`<tr><th scope="row">${code(name)}</th><td>${severity}</td>
    <td>${prose(message)}<p>${code(demandOf(rule))}</p>${cases}${origin}</td></tr>`;
}

export class Page {
  private readonly typesByName: Map<string, ResolvedType>;
  private readonly subtypes: Map<string | undefined, ResolvedType[]>;
  private readonly uses: Use[];
  private readonly usesByShared: Map<string | undefined, Use[]>;
  private readonly usesByTarget: Map<string | undefined, Use[]>;
  /** The properties and property types that have codes of their own, by their path. */
  private readonly codeLists = new Map<string, { label: string; owner: ResolvedProperty }>();

  constructor(
    private readonly project: Project,
    private readonly contents: Contents,
    private readonly findings: DiagnosticList,
  ) {
    const { types, sharedTypes } = contents;
    this.typesByName = new Map(types.map((type) => [type.name, type]));
    this.subtypes = groupBy(types, (type) => type.extends);
    this.uses = types.flatMap((type) => {
      const own = type.properties.filter(({ inheritedFrom }) => inheritedFrom === undefined);
      return withNested(own).map((property) => ({ type, property }));
    });
    this.usesByShared = groupBy(this.uses, ({ property }) => property.sharedPath);
    this.usesByTarget = groupBy(this.uses, ({ property }) => property.references?.featureType);

    const addList = (whole: Named, owner: ResolvedProperty): void => {
      if (!owner.declared.values?.length || this.codeLists.has(owner.path)) return;
      const label = whole === owner ? titleOf(owner) : `${titleOf(whole)}: ${titleOf(owner)}`;
      this.codeLists.set(owner.path, { label, owner });
    };
    for (const shared of sharedTypes) withNested([shared]).forEach((one) => addList(shared, one));
    for (const { type, property } of this.uses) addList(type, property);
  }

  print(): string {
    const { project, contents } = this;
    const lists = [...this.codeLists.values()];
    const plain = contents.sharedTypes.filter(({ path }) => !this.codeLists.has(path));
    const relations = this.uses.filter(({ property }) => property.references);
    const typeLinks = contents.types.map((type) => link(type.path, titleOf(type)));
    const listLinks = lists.map(({ label, owner }) => link(`${owner.path}/values`, label));
    const chapters = [
      { title: 'Diagram', body: contents.types.length > 0 && this.diagram() },
      {
        title: 'Feature types',
        links: typeLinks,
        body: typeLinks.length > 0 && contents.types.map((type) => this.type(type)),
      },
      { title: 'Relations', body: relations.length > 0 && this.relations(relations) },
      { title: 'Property types', body: plain.length > 0 && this.sharedTypes(plain) },
      {
        title: 'Code lists',
        links: listLinks,
        body: lists.length > 0 && lists.map(({ label, owner }) => this.codeList(label, owner)),
      },
    ]
      .filter(({ body }) => body)
      .map((chapter) => ({
        ...chapter,
        path: `/${chapter.title.toLowerCase().replace(' ', '-')}`,
      }));

    const entries = chapters.map(({ title, path, links = [] }) => {
      const inner = links.map((one) => markup`<li>${one}</li>`);
      return markup`<li>${link(path, title)}${inner.length > 0 && markup`<ul>${inner}</ul>`}</li>`;
    });
    const counts = [
      counted(contents.types.length, 'feature type'),
      counted(this.uses.length, 'property', 'properties'),
      counted(lists.length, 'code list'),
      ...(project.namespace ? [code(project.namespace.uri)] : []),
    ];
    const sections = chapters.map(
      ({ title, path, body }) => markup`<section id="${anchorOf(path)}"><h2>${title}</h2>
        ${body}</section>
        `,
    );
    return markup`<!doctype html>
      <html lang="en"><head><meta charset="utf-8">
      <meta name="viewport" content="width=device-width, initial-scale=1">
      <meta http-equiv="Content-Security-Policy" content="${POLICY}">
      <title>${titleOf(project)}: data dictionary</title>
      <style>${new Markup(STYLESHEET)}</style></head>
      <body><header><p class="kicker">Data dictionary</p><h1>${titleOf(project)}</h1>
      ${prose(project.description)}<p class="muted">${joined(counts, ' · ')}</p></header>
      <nav aria-label="Contents"><h2>Contents</h2><ul>${entries}</ul></nav>
      <main>${sections}</main></body></html>
      `.text;
  }

  private diagram(): Markup {
    const featureTypes = this.contents.types.map(({ declared }) => declared);
    const svg = diagramSvg(diagramOf({ ...this.project, featureTypes }));
    return markup`<figure role="img" aria-label="The feature types and their relations">
      ${new Markup(svg.slice(svg.indexOf('<svg')))}</figure>
      <p class="muted">Keys are underlined. A solid arrow is a relation; an open one points to the
      type that another is a kind of.</p>`;
  }

  private typeLink(name: string): Content {
    const type = this.typesByName.get(name);
    return type ? link(type.path, titleOf(type)) : name;
  }

  private useLink({ type, property }: Use): Markup {
    return markup`${link(type.path, titleOf(type))} (${code(property.name)})`;
  }

  private type(type: ResolvedType): Markup {
    const indexes = (unique: boolean): Content[] =>
      type.indexes
        .filter((index) => Boolean(index.unique) === unique)
        .map(({ properties }) => joined(properties.map(code), ' + '));
    const summary = facts([
      ['A kind of', type.extends === undefined ? [] : [this.typeLink(type.extends)]],
      ['Its kinds', this.subtypes.get(type.name)?.map(({ name }) => this.typeLink(name)) ?? []],
      ['Unique', indexes(true)],
      ['Indexed', indexes(false)],
      ['Referred to by', this.usesByTarget.get(type.name)?.map((use) => this.useLink(use)) ?? []],
      ['Namespace', type.namespace ? [code(type.namespace.uri)] : []],
    ]);
    const rows = this.rows(type.properties, type.primaryKey, '');
    const rules = (type.rules ?? []).map(ruleRow);
    const legends = legendsOf(type, this.project.legends);
    const abstract = type.abstract && markup`<span class="tag">no features of its own</span>`;
    return markup`<article id="${anchorOf(type.path)}">
      <h3>${emblemOf(type)}${titleOf(type)} ${code(type.name)} ${abstract}</h3>
      ${prose(type.description)}${summary}
      ${rows.length > 0 && table('properties', ['Property', 'Type', 'Meaning and rules'], rows)}
      ${rules.length > 0 && table('properties', ['Rule', 'If broken', 'What it demands'], rules)}
      ${legends.length > 0 && markup`<div class="legends"><h4>Legend</h4>${legends}</div>`}</article>
      `;
  }

  private rows(
    properties: ResolvedProperty[],
    key: string[],
    prefix: string,
    more?: (property: ResolvedProperty) => Content,
  ): Markup[] {
    return properties.flatMap((property) => {
      const { name, title, inheritedFrom, references, sharedPath, propertyType } = property;
      const listPath = property.declared.values ? property.path : (sharedPath ?? '');
      const hasCodes = this.codeLists.has(listPath) && property.values;
      const sentences = [
        hasCodes && markup`One of ${link(`${listPath}/values`, counted(hasCodes.length, 'code'))}.`,
        references &&
          markup`Refers to ${code(references.property)} of ${this.typeLink(references.featureType)}.`,
        ...rulesInWords(property, this.findings),
        inheritedFrom !== undefined && markup`Inherited from ${this.typeLink(inheritedFrom)}.`,
        more?.(property),
      ].filter(Boolean);
      const sharedAt =
        sharedPath && this.codeLists.has(sharedPath) ? `${sharedPath}/values` : sharedPath;
      const shared = sharedAt && markup`<small>${link(sharedAt, propertyType)}</small>`;
      const isTitled = title && title.toLowerCase() !== name.toLowerCase().replaceAll('_', ' ');
      const need = key.includes(name) ? 'key' : property.required && 'required';
      const id = more && markup` id="${anchorOf(property.path)}"`;
      const row = markup`<tr${id}><th scope="row">${code(prefix + name)}
        ${need && markup`<span class="tag ${need}">${need}</span>`}${isTitled && markup`<small>${title}</small>`}</th>
        <td>${typeInWords(property)}${shared}</td>
        <td>${prose(property.description)}<span class="rules">${joined(sentences, ' ')}</span></td></tr>
        `;
      const nested = property.type === 'object' ? (property.properties ?? []) : [];
      return [row, ...this.rows(nested, [], `${prefix}${name}.`)];
    });
  }

  private relations(relations: Use[]): Markup {
    const rows = relations.map((use) => {
      const { references, required, list, unique } = use.property;
      const amount = list
        ? required
          ? 'one or more'
          : 'any number'
        : required
          ? 'exactly one'
          : 'at most one';
      return markup`<tr><td>${this.useLink(use)}</td>
        <td>${amount}${unique && ', which no other refers to'}</td>
        <td>${this.typeLink(references!.featureType)} (${code(references!.property)})</td></tr>`;
    });
    return table('relations', ['Each', 'Refers to', 'Of'], rows);
  }

  private usersOf({ path }: ResolvedProperty): Content[] {
    return this.usesByShared.get(path)?.map((use) => this.useLink(use)) ?? [];
  }

  private sharedTypes(sharedTypes: ResolvedProperty[]): Markup {
    const rows = this.rows(sharedTypes, [], '', (shared) => {
      const users = this.usersOf(shared);
      return users.length > 0 && markup`Used by ${joined(users, ', ')}.`;
    });
    return table('properties', ['Property type', 'Type', 'Meaning and rules'], rows);
  }

  private codeList(label: string, owner: ResolvedProperty): Markup {
    const codes = owner.values ?? [];
    const isExplained = codes.some(({ description }) => description);
    const row = ({ value, label: text, description }: Code): Markup =>
      markup`<tr><th scope="row">${code(value)}</th><td>${text}</td>${isExplained && markup`<td>${prose(description)}</td>`}</tr>
      `;
    const headings = ['Code', 'Label', ...(isExplained ? ['Meaning'] : [])];
    return markup`<article class="codes" id="${anchorOf(`${owner.path}/values`)}">
      <h3>${label} ${code(owner.name)}</h3>
      ${prose(owner.description)}${facts([['Used by', this.usersOf(owner)]])}
      ${table('codes', headings, codes.map(row))}</article>
      `;
  }
}
