// The schema `val`, which says what is valid when. A calibration (cid) is a set of rows for one
// table (tid). An interval of validity, or IoV (iid), gives it a range of runs, and a group (gid)
// collects IoVs. A purpose (pid) has versions (vid), each for a list (lid) of tables. An extension
// (eid) adds groups to a version. Rows are only ever added.
import { LiquerError } from '../base/errors';

/** The version of the stored format, kept in `val.liquer_format`. */
export const FORMAT = 1;
/** The last column of a data table that we create. It keeps a calibration's rows in order. */
export const ROW_NUMBER = 'liquer_row';
/** When a row was committed, and by whom. */
export const CREATION_COLUMNS = ['create_time', 'create_user'] as const;

/** Reads a stored time. Back ends differ in the separator, and in whether an offset has minutes. */
export const timeOf = (text: string): Date =>
  new Date(text.replace(' ', 'T').replace(/(:\d\d(?:\.\d+)?[-+]\d\d)$/, '$1:00'));

const foreignKey = (table: string, key: string): string =>
  `${key} integer NOT NULL REFERENCES val.${table} (${key})`;
const integerColumns = (...names: string[]): string =>
  names.map(name => `${name} integer NOT NULL`).join(', ');
const NAMED = 'name text NOT NULL UNIQUE, comment text';

/** The schema `val`, in the order of creation: each table's serial key, its other columns, and who may add to it. */
export const VAL = {
  tables: ['tid', 'name text NOT NULL UNIQUE, dbname text NOT NULL UNIQUE', 'manager'],
  calibrations: ['cid', `${foreignKey('tables', 'tid')}, chash text`, 'admin'],
  iovs: [
    'iid',
    `${foreignKey('calibrations', 'cid')}, ${integerColumns('start_run', 'start_subrun', 'end_run', 'end_subrun')}`,
    'val'
  ],
  groups: ['gid', '', 'val'],
  grouplists: [
    '',
    `${foreignKey('groups', 'gid')}, ${foreignKey('iovs', 'iid')}, PRIMARY KEY (gid, iid)`,
    'val'
  ],
  purposes: ['pid', NAMED, 'manager'],
  lists: ['lid', NAMED, 'manager'],
  tablelists: [
    '',
    `${foreignKey('lists', 'lid')}, ${foreignKey('tables', 'tid')}, PRIMARY KEY (lid, tid)`,
    'manager'
  ],
  versions: [
    'vid',
    `${foreignKey('purposes', 'pid')}, ${foreignKey('lists', 'lid')}, ${integerColumns('major', 'minor')}, comment text, UNIQUE (pid, major, minor)`,
    'manager'
  ],
  extensions: [
    'eid',
    `${foreignKey('versions', 'vid')}, ${integerColumns('extension')}, UNIQUE (vid, extension)`,
    'manager'
  ],
  extensionlists: [
    '',
    `${foreignKey('extensions', 'eid')}, ${foreignKey('groups', 'gid')}, PRIMARY KEY (eid, gid)`,
    'manager'
  ]
} as const;

export type ValTable = keyof typeof VAL;

/** The statements that create the schema. `serial` is the SQL type of its keys. */
export function valStatements(serial: string): string[] {
  const tables = Object.entries(VAL).map(([table, [key, columns]]) => {
    const parts = key
      ? [
          `${key} ${serial} PRIMARY KEY`,
          columns,
          'create_time timestamptz NOT NULL, create_user text NOT NULL'
        ]
      : [columns];
    return `CREATE TABLE IF NOT EXISTS val.${table} (${parts.filter(Boolean).join(', ')})`;
  });
  return [
    'CREATE SCHEMA IF NOT EXISTS val',
    ...tables,
    `CREATE TABLE IF NOT EXISTS val.liquer_format AS SELECT ${FORMAT} AS version`
  ];
}

/** Names of schemas, tables and columns are plain, so that they mean the same in every back end and client. */
export function plainName(name: string, what: string): string {
  if (!/^[a-z][a-z0-9_]{0,55}$/.test(name))
    throw new LiquerError(`"${name}" cannot name a ${what}. Use lower-case letters, digits and _.`);
  return name;
}

/** Roles and grants. Nobody but the owner may change or delete a row. */
export function postgresStatements(detectors: readonly string[]): string[] {
  const own = detectors.map(name => plainName(name, 'detector'));
  const taken = own.find(name => ['admin', 'manager', 'val', 'reader', 'public'].includes(name));
  if (taken) throw new LiquerError(`"${taken}" cannot name a detector`);
  return [
    ...['reader', 'val', 'manager', 'admin', ...own].map(
      role => `DO 'BEGIN CREATE ROLE ${role}_role; EXCEPTION WHEN duplicate_object THEN END'`
    ),
    'GRANT reader_role TO val_role',
    'GRANT val_role TO manager_role',
    'GRANT manager_role TO admin_role',
    'GRANT admin_role TO SESSION_USER',
    ...own.map(name => `GRANT val_role TO ${name}_role`),
    ...['val', ...own].map(
      name => `CREATE SCHEMA IF NOT EXISTS "${name}" AUTHORIZATION admin_role`
    ),
    'SET LOCAL ROLE admin_role',
    ...valStatements('serial').slice(1),
    ...['val', ...own].map(name => `GRANT USAGE ON SCHEMA "${name}" TO reader_role`),
    'GRANT SELECT ON ALL TABLES IN SCHEMA val TO reader_role',
    'GRANT USAGE ON ALL SEQUENCES IN SCHEMA val TO val_role',
    ...Object.entries(VAL).map(
      ([table, [, , role]]) => `GRANT INSERT ON val.${table} TO ${role}_role`
    ),
    ...own.flatMap(name => [
      `GRANT INSERT ON val.calibrations TO ${name}_role`,
      `ALTER DEFAULT PRIVILEGES IN SCHEMA "${name}" GRANT INSERT ON TABLES TO ${name}_role`,
      `ALTER DEFAULT PRIVILEGES IN SCHEMA "${name}" GRANT SELECT ON TABLES TO reader_role`
    ])
  ];
}
