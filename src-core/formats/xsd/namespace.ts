import type { Namespace, Project } from '../../model/project';
import type { ResolvedType } from '../../model/resolve';
import type { DiagnosticList } from '../../model/diagnostic-list';
import { xmlName } from '../../xml/print';

export const XS_URI = 'http://www.w3.org/2001/XMLSchema';

const RESERVED_URI =
  /^http:\/\/www\.(w3\.org\/|opengis\.net\/gml)|^http:\/\/www\.isotc211\.org\/2005\//;
const RESERVED_PREFIX = /^(xsi?|gml|gmlsf)$|^xml/i;
const URI =
  /^[a-z][a-z\d+.-]*:(\/\/[\w.~-]+(:\d+)?(?=[/?#]|$)|(?!\/\/))([\w.~:/?@!$&'()*+,;=-]|%[\da-f]{2})*(#[\w.~:/?@-]*)?$/i;

/** One schema file has one namespace: the one that all types share, or else the project's. */
export function chooseNamespace(
  project: Project,
  types: readonly ResolvedType[],
  typeName: string | undefined,
  findings: DiagnosticList,
): Namespace {
  const lead = types.find(({ name }) => name === typeName) ?? types[0];
  const isShared = types.every(({ namespace }) => namespace?.uri === lead?.namespace?.uri);
  const owner = lead?.namespace && (typeName !== undefined || isShared) ? lead : undefined;
  const stated = owner?.namespace ?? project.namespace;
  const path = `${owner?.path ?? ''}/namespace`;

  const slug = project.name.replace(/[^\w.-]+/g, '_');
  const isUsable = stated && URI.test(stated.uri) && !RESERVED_URI.test(stated.uri);
  const uri = isUsable ? stated.uri : `urn:featuretype:${slug}`;
  const wantedPrefix = xmlName(stated?.prefix ?? 'app');
  const prefix = RESERVED_PREFIX.test(wantedPrefix) ? 'app' : wantedPrefix;

  if (!stated) {
    const message = `The project has no namespace, so the XSD uses ${uri}. Set one of your own.`;
    findings.note('namespace-assumed', path, message);
  } else if (uri !== stated.uri || prefix !== stated.prefix) {
    const message =
      `An XSD cannot use the namespace ${stated.prefix}="${stated.uri}", so it uses ` +
      `${prefix}="${uri}". Give it a plain prefix and an address of your own.`;
    findings.add('warning', 'renamed', path, message);
  }
  for (const type of types) {
    const own = type.namespace ?? project.namespace;
    if (!own || own.uri === stated?.uri) continue;
    const message =
      `One XSD has one namespace, so ${type.name} moves from ${own.uri} to ${uri}. ` +
      'Export the type by itself to keep its namespace.';
    findings.add('warning', 'namespace-merged', `${type.path}/namespace`, message);
  }
  return { prefix, uri };
}
