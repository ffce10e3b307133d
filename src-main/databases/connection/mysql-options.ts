// The settings of a MySQL or MariaDB connection, in PostgreSQL's spelling or that of their clients.
// https://dev.mysql.com/doc/refman/8.0/en/connecting-using-uri-or-key-value-pairs.html
import { settingsFrom, settingsInEnvironment, type OptionTable, type Settings } from './options';

const OPTIONS: OptionTable = {
  host: { variable: 'MYSQL_HOST', takes: /^[^,]*$/, hint: 'Name one host.' },
  port: { variable: 'MYSQL_TCP_PORT' },
  socket: { variable: 'MYSQL_UNIX_PORT' },
  user: {},
  password: {},
  dbname: {},
  database: { sets: 'dbname' },
  connect_timeout: { takes: /^\d+(?:\.\d+)?$/ },
  sslmode: {},
  sslrootcert: {},
  sslcert: {},
  sslkey: {},
  'ssl-mode': {
    sets: 'sslmode',
    values: {
      disabled: 'disable',
      preferred: 'prefer',
      required: 'require',
      verify_ca: 'verify-ca',
      verify_identity: 'verify-full',
    },
  },
  'ssl-ca': { sets: 'sslrootcert' },
  'ssl-cert': { sets: 'sslcert' },
  'ssl-key': { sets: 'sslkey' },
  charset: { takes: /^utf8(?:mb4)?$/i },
};

export function mysqlSettings(inAddress: Settings): Settings {
  const given = settingsFrom(inAddress, OPTIONS, 'the address');
  const settings = { ...settingsInEnvironment(OPTIONS, given), ...given };
  // As in the mysql client, a socket stands in for localhost only.
  const isLocal = (settings.host ?? 'localhost') === 'localhost' && !given.port;
  return (given.socket ?? isLocal)
    ? { ...settings, host: settings.socket ?? settings.host }
    : settings;
}
