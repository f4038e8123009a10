// The wording for a file that holds several tables.
import { LiquerError } from '../base/errors';

const MAX_LISTED = 30;

export function listed(names: readonly string[]): string {
  const more = names.length - MAX_LISTED;
  return names.slice(0, MAX_LISTED).join(', ') + (more > 0 ? ` and ${more} more` : '');
}

export function tableOption(name: string): string {
  return `table=${/^[\w./-]+$/.test(name) ? name : JSON.stringify(name)}`;
}

export function severalTables(file: string, names: readonly string[]): LiquerError {
  return new LiquerError(
    `${file} holds ${names.length} tables: ${listed(names)}. Pick one with an option such as ${tableOption(names[0])}.`
  )
    .withFinding({ code: 'several-tables', file })
    .withUrlHint(
      'In the URL form it follows the format, which may be empty: df_from-FILE--table-NAME.'
    );
}
