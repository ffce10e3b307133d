// A table that inherits from another, as a type that extends the other's.
import { VALUE_KEYS } from '../../constraints/table';
import type { FeatureType, Index } from '../../model/project';
import type { ResolvedType } from '../../model/resolve';

const OWN_RULES = ['required', 'default', 'defaultTo', 'references', ...VALUE_KEYS] as const;

/** `child` has all its columns as its own. Nothing where it lacks one of the parent's. */
export function asSubtypeOf(parent: ResolvedType, child: ResolvedType): FeatureType | undefined {
  const own = new Map(child.properties.map((property) => [property.name, property]));
  if (!parent.properties.every(({ name, type }) => own.get(name)?.type === type)) return undefined;

  const { primaryKey, indexes = [], rules = [], notKept = [], ...type } = child.declared;
  const added: Index[] = [];
  // An export gives a subtype a table with copies of the columns.
  const lost = [`the inheritance from ${parent.name}`];
  for (const inherited of parent.properties) {
    const { name, unique, indexed } = own.get(inherited.name)!;
    if (unique && !inherited.unique) added.push({ properties: [name], unique });
    if (indexed && !inherited.indexed) added.push({ properties: [name] });
    const differs = (key: (typeof OWN_RULES)[number]): boolean => {
      const [value, usual] = [own.get(name)![key], inherited[key]].map((one) =>
        JSON.stringify(one),
      );
      const isKey = key === 'required' && child.primaryKey.includes(name);
      return value !== undefined && value !== 'false' && value !== usual && !isKey;
    };
    if (OWN_RULES.some(differs))
      lost.push(`the rules that ${child.name} adds to the inherited ${name}`);
    own.delete(name);
  }
  const ownRules = rules.filter(({ name }) => !parent.rules?.some((one) => one.name === name));
  const hasOwnKey = primaryKey && primaryKey.join() !== parent.primaryKey.join();
  return {
    ...type,
    extends: parent.name,
    ...(hasOwnKey && { primaryKey }),
    properties: type.properties.filter(({ name }) => own.has(name)),
    ...(indexes.length + added.length > 0 && { indexes: [...indexes, ...added] }),
    ...(ownRules.length > 0 && { rules: ownRules }),
    notKept: [...notKept, ...lost],
  };
}
