import { PathExt } from '@jupyterlab/coreutils';
import type { CommandInfo } from '../../protocol/comm';
import { mapArguments } from '../../query/editing/edit';

/** Known without a kernel: the built-in commands whose first argument is a path. */
const READERS = ['from', 'df_from', 'append_df', 'fetch', 'fetch_utf8', 'hxl_from'];

/** The query, with its relative paths rewritten so that they name the same files from `to`. */
export function rebase(
  query: string,
  from: string,
  to: string,
  commands: readonly CommandInfo[] = []
): string {
  if (from === to) return query;
  const isPath = (name: string, index: number): boolean =>
    (index === 0 && READERS.includes(name)) ||
    commands.some(command => command.name === name && command.arguments[index]?.editor === 'path');
  // A made-up root, deep enough that a path which leaves JupyterLab's root keeps its "..".
  const root = '/_'.repeat(32);
  const move = (path: string): string =>
    /^(\w+:|[/\\~]|$)/.test(path)
      ? path
      : PathExt.relative(`${root}/${to}`, `${root}/${from}/${path}`);
  try {
    return mapArguments(
      query,
      (text, name, index) => (isPath(name, index) ? move(text) : text),
      name => READERS.includes(name) || commands.some(command => command.name === name)
    );
  } catch {
    return query;
  }
}
