// https://mariadb.com/kb/en/mariadb-error-code-reference/
import type { ErrorCodes } from '../connection/errors';

export const MYSQL_ERRORS: ErrorCodes = {
  badPassword: /^ER_ACCESS_DENIED(?:_NO_PASSWORD)?_ERROR$/,
  noRights: /^ER_(?:TABLE|COLUMN|DB|SPECIFIC_|PROC)ACCESS_DENIED_ERROR$/,
  noDatabase: /^ER_BAD_DB_ERROR$/,
  notAdmitted: /^(?:ER_HOST_NOT_PRIVILEGED|ER_SECURE_TRANSPORT_REQUIRED)$/,
  dropped: /^(?:PROTOCOL_CONNECTION_LOST|ER_CONNECTION_KILLED|ER_SERVER_SHUTDOWN)$/,
  droppedWords: /connection is in closed state/,
  locked: /^ER_LOCK_WAIT_TIMEOUT$/,
};
