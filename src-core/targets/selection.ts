import type { Project } from '../model/project';
import { resolveTypes, type ResolvedProperty, type ResolvedType } from '../model/resolve';
import type { DiagnosticList } from '../model/diagnostic-list';

/** Answers how the feature types of a project relate, in constant time. */
export class TypeGraph {
  readonly types: ResolvedType[];
  private readonly byName = new Map<string, ResolvedType>();
  private readonly subtypes = new Map<ResolvedType, ResolvedType[]>();

  constructor(project: Project) {
    this.types = resolveTypes(project);
    for (const type of this.types) {
      if (!this.byName.has(type.name)) this.byName.set(type.name, type);
      this.subtypes.set(type, []);
    }
    for (const type of this.types) {
      const supertype = this.supertypeOf(type);
      if (supertype) this.subtypes.get(supertype)?.push(type);
    }
  }

  find(name: string | undefined): ResolvedType | undefined {
    return name === undefined ? undefined : this.byName.get(name);
  }

  /** Absent also where the type is part of an inheritance cycle. */
  supertypeOf(type: ResolvedType): ResolvedType | undefined {
    const [, ...ancestors] = reachable([type], (one) => [this.find(one.extends)]);
    const isInCycle = ancestors.some((ancestor) => this.find(ancestor.extends) === type);
    return isInCycle ? undefined : ancestors[0];
  }

  /** The type and its subtypes at any depth, leaving out the abstract ones. */
  concreteKindsOf(type: ResolvedType): ResolvedType[] {
    return reachable([type], (one) => this.subtypes.get(one) ?? []).filter((one) => !one.abstract);
  }

  /** The types that the properties of this one point to. */
  referencedBy(type: ResolvedType): (ResolvedType | undefined)[] {
    return withNested(type.properties).map(({ references }) => this.find(references?.featureType));
  }

  /** The named type with all that it `needs`, or every type; in the project's order. */
  select(
    typeName: string | undefined,
    findings: DiagnosticList,
    needs: (type: ResolvedType) => (ResolvedType | undefined)[],
  ): ResolvedType[] {
    if (typeName === undefined) return this.types;
    const wanted = this.find(typeName);
    if (!wanted) {
      const message = `The project has no feature type "${typeName}". Choose another.`;
      findings.add('error', 'unknown-type', '/featureTypes', message);
      return [];
    }
    const selected = new Set(reachable([wanted], needs));
    return this.types.filter((type) => selected.has(type));
  }

  /** For a format without supertypes: an abstract type stands for its subtypes, if it has any. */
  selectConcrete(typeName: string | undefined, findings: DiagnosticList): ResolvedType[] {
    const selected = this.select(typeName, findings, (type) =>
      type.abstract ? this.concreteKindsOf(type) : [],
    );
    const concrete = selected.filter((type) => !type.abstract);
    const omitted = concrete.length > 0 && selected.find((type) => type.abstract);
    if (omitted) {
      const message = `${findings.format} leaves out abstract types, which have no features of their own.`;
      findings.note('abstract-dropped', omitted.path, message);
    }
    return concrete.length > 0 ? concrete : selected;
  }
}

/** The properties and, after each, those nested in it. */
export function withNested(properties: readonly ResolvedProperty[]): ResolvedProperty[] {
  const all: ResolvedProperty[] = [];
  const visit = (property: ResolvedProperty): void => {
    all.push(property);
    if (property.type === 'object') property.properties?.forEach(visit);
  };
  properties.forEach(visit);
  return all;
}

function reachable<T>(start: T[], next: (item: T) => (T | undefined)[]): T[] {
  const seen = new Set(start);
  for (const item of seen) {
    for (const other of next(item)) if (other !== undefined) seen.add(other);
  }
  return [...seen];
}
