import { formatAddress, parseAddress } from '../../model/address';
import { freeName } from '../../util/text';
import type { Diagnostic } from '../../model/diagnostic';
import type { Pointer } from '../../model/pointer';
import type { Project } from '../../model/project';
import { closestWord, didYouMean } from '../../util/spelling';

export function badConnections({ connections = [], featureTypes }: Project): Diagnostic[] {
  const names = connections.map(({ name }) => name);
  return [
    ...connections.flatMap(({ name, url }, index) => [
      ...writtenPassword(url, `/connections/${index}/url`),
      ...(names.indexOf(name) < index ? [repeatedName(name, names, index)] : []),
    ]),
    ...featureTypes.flatMap(({ source = {} }, index) => {
      const path = `/featureTypes/${index}/source`;
      return [
        ...writtenPassword(source.url, `${path}/url`),
        ...writtenPassword(source.connection, `${path}/connection`),
        ...unknownName(source.connection, names, `${path}/connection`),
      ];
    }),
  ];
}

function writtenPassword(url: string | undefined, path: Pointer): Diagnostic[] {
  const address = parseAddress(url ?? '');
  if (!address?.password && !address?.options.password) return [];
  return [
    {
      code: 'password-in-project',
      severity: 'error',
      message:
        'This address holds a password, which anyone with the project file can read. Remove it, and give it when it is asked for.',
      path,
      fixes: [{ label: 'Remove the password', changes: [{ path, value: formatAddress(address) }] }],
    },
  ];
}

function repeatedName(name: string, names: string[], index: number): Diagnostic {
  const path = `/connections/${index}/name`;
  const value = freeName(name, (candidate) => names.includes(candidate));
  return {
    code: 'duplicate-name',
    severity: 'error',
    message: `Two connections are named "${name}". Give each a name of its own.`,
    path,
    fixes: [{ label: `Rename to ${value}`, changes: [{ path, value }] }],
  };
}

function unknownName(name: string | undefined, names: string[], path: Pointer): Diagnostic[] {
  if (name === undefined || name.includes('://') || names.includes(name)) return [];
  const value = closestWord(name, names);
  const advice = didYouMean(value) || ' Add it, or write the URL of the database.';
  return [
    {
      code: 'unknown-connection',
      severity: 'error',
      message: `There is no connection "${name}".${advice}`,
      path,
      fixes: value === undefined ? [] : [{ label: `Use ${value}`, changes: [{ path, value }] }],
    },
  ];
}
