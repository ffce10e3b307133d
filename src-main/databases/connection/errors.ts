// Turns the errors of drivers and servers into messages that say what to do.
import { messageOf } from '../../../src-core/model/diagnostic';
import { InputError } from '../../../src-core/util/input-error';
import { PasswordNeeded } from '../../../src-core/api/publishing';
import { CONNECTION_LOST, DatabaseError } from './database';
import { placeOf, type Endpoint } from './endpoint';
import { passwordNeeded } from './passwords';

/** The codes by which one kind of server and its client library tell what went wrong. */
export type ErrorCodes = Record<
  'badPassword' | 'noRights' | 'noDatabase' | 'notAdmitted' | 'dropped' | 'droppedWords' | 'locked',
  RegExp
>;

const SOCKET_DROPPED = /^(?:ECONNRESET|EPIPE|ETIMEDOUT)$/;

export function connectionError(error: unknown, endpoint: Endpoint, codes: ErrorCodes): Error {
  if (error instanceof InputError || error instanceof PasswordNeeded) return error;
  const code = codeOf(error);
  if (codes.badPassword.test(code)) return passwordNeeded(endpoint.address);
  return new DatabaseError(whyNotConnected(code, messageOf(error), endpoint, codes), code, error);
}

/** Also for what the native client throws. */
export function statementError(error: unknown, address: string, codes: ErrorCodes): DatabaseError {
  const code = codeOf(error);
  const said = messageOf(error).replace(/\.$/, '');
  if (
    SOCKET_DROPPED.test(code) ||
    (code ? codes.dropped.test(code) : codes.droppedWords.test(said))
  ) {
    const message = `The connection to ${address} was lost. Check the server and the network, and try again.`;
    return new DatabaseError(message, CONNECTION_LOST, error);
  }
  if (codes.locked.test(code)) {
    const message =
      'A table stays locked, by someone else or because this publish changes what it reads from. Try again later, or read from a copy.';
    return new DatabaseError(message, code, error);
  }
  const { detail } = error as { detail?: string };
  const message = codes.noRights.test(code)
    ? `The user lacks a right: ${said}. Ask the database's administrator to grant it.`
    : `The database says: ${said}.${detail ? ` ${detail}` : ''}`;
  return new DatabaseError(message, code, error);
}

function whyNotConnected(
  code: string,
  said: string,
  endpoint: Endpoint,
  codes: ErrorCodes,
): string {
  const { host, user, database } = endpoint;
  const place = placeOf(endpoint);
  const matches = (pattern: RegExp): boolean => pattern.test(`${code} ${said}`);
  if (codes.noDatabase.test(code)) {
    return `${place} has no database "${database}". Check its name, or create it first.`;
  }
  if (codes.noRights.test(code)) {
    return `${user} has no right to use the database "${database}", or there is none. Check its name, or ask its administrator.`;
  }
  if (codes.notAdmitted.test(code)) {
    return `${place} does not let ${user} in: ${said}. Check the user name and sslmode, or ask its administrator.`;
  }
  if (matches(/^(?:ENOTFOUND|EAI_AGAIN)/)) {
    return `The host ${host} was not found. Check its spelling and your network.`;
  }
  if (matches(/^(?:ECONNREFUSED|ENOENT|E(?:HOST|NET)UNREACH|EADDRNOTAVAIL)/)) {
    return `Nothing answers at ${place}. Check the host and the port, and that the server runs.`;
  }
  if (matches(/^ETIMEDOUT|timeout expired/)) {
    return `${place} did not answer in time. Check the host, the port and any firewall or VPN.`;
  }
  if (matches(/does not support (?:SSL|secure)/)) {
    return `${place} offers no encryption. On a network that you trust, add sslmode=disable to the address.`;
  }
  if (matches(/ALTNAME|does not match certificate/)) {
    return `The certificate of ${place} is for another host. Use the name that it was made for, or sslmode=verify-ca.`;
  }
  if (matches(/certificate/i)) {
    return `The certificate of ${place} is not trusted (${said}). Name the file of its authority with sslrootcert in the address.`;
  }
  return `Could not connect to ${place}: ${said}. Check the port and the kind of server.`;
}

function codeOf(error: unknown): string {
  const { code } = (error ?? {}) as { code?: unknown };
  return typeof code === 'string' ? code : '';
}
