import { formatOf } from '../base/mime';
import { TABLE_EXTENSIONS } from './table-extensions';

/** Whether a file's name says that it holds a table, compressed or not. */
export function isTableFile(name: string): boolean {
  return TABLE_EXTENSIONS.includes(formatOf(name) ?? '');
}
