// https://www.postgresql.org/docs/current/errcodes-appendix.html
import type { ErrorCodes } from '../connection/errors';

export const POSTGRES_ERRORS: ErrorCodes = {
  badPassword: /^28P01$/,
  noRights: /^42501$/,
  noDatabase: /^3D000$/,
  notAdmitted: /^28000$/,
  dropped: /^(?:57P0[12]|08\w{3})$/,
  droppedWords: /^Connection terminated|is not queryable/,
  locked: /^55P03$/,
};
