import { isScratch, realPath } from '../../runtime/files';
import type { Format } from '../format';

/** The header's byte that is 2 in WAL mode. */
const WRITE_VERSION = 18;

export const SQLITE: Format = {
  label: 'SQLite',
  extensions: ['sqlite', 'sqlite3', 'db'],
  mimetype: 'application/vnd.sqlite3',
  signature: Buffer.from('SQLite format 3\0').toString('hex'),
  read: async (content, options, log) => (await import('./read')).readSqlite(content, options, log),
  tables: async content => (await import('./read')).sqliteTables(content),
  companions: content =>
    content.head(WRITE_VERSION + 1)[WRITE_VERSION] === 2 && !isScratch(content.path())
      ? [`${realPath(content.path())}-wal`]
      : []
};
