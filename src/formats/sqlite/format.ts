import type { Format } from '../format';
import { walFiles } from './wal';

export const SQLITE: Format = {
  label: 'SQLite',
  extensions: ['sqlite', 'sqlite3', 'db'],
  mimetype: 'application/vnd.sqlite3',
  signature: Buffer.from('SQLite format 3\0').toString('hex'),
  read: async (content, options, log) => (await import('./read')).readSqlite(content, options, log),
  tables: async content => (await import('./read')).sqliteTables(content),
  companions: walFiles
};
