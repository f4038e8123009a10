import type { DocumentRegistry } from '@jupyterlab/docregistry';
import type { TranslationBundle } from '@jupyterlab/translation';
import { jsonIcon, spreadsheetIcon } from '@jupyterlab/ui-components';
import { TABLE_EXTENSIONS } from '../widgets/table-extensions';

type FileType = Partial<DocumentRegistry.IFileType> & { name: string };

const COMPRESSION_EXTENSIONS = ['gz', 'zst', 'zstd', 'bz2', 'xz'];
/** JupyterLab's own types that may hold a table, with their extensions. */
const JUPYTERLAB_EXTENSIONS = {
  csv: ['csv'],
  tsv: ['tsv'],
  json: ['json'],
  jsonl: ['jsonl', 'ndjson'],
  text: ['txt']
};

export const JUPYTERLAB_TYPES = Object.keys(JUPYTERLAB_EXTENSIONS);

/**
 * A pattern for these extensions, in any letter case. JupyterLab prefers a file type with a pattern
 * to its own types, so ours become the default, and its viewers stay under "Open With".
 */
function patternOf(extensions: string[]): string {
  const anyCase = (text: string): string =>
    text.replace(/[a-z]/g, letter => `[${letter}${letter.toUpperCase()}]`);
  return `\\.(${extensions.map(anyCase).join('|')})$`;
}

/** The types that open in a workbench on a double-click. `csv` is apart because of `opensCsv`. */
export function fileTypes(trans: TranslationBundle): { csv: FileType; others: FileType[] } {
  const stock = Object.values(JUPYTERLAB_EXTENSIONS).flat();
  const extensions = [
    ...TABLE_EXTENSIONS.filter(extension => !stock.includes(extension)),
    ...[...TABLE_EXTENSIONS, 'txt'].flatMap(extension =>
      COMPRESSION_EXTENSIONS.map(end => `${extension}.${end}`)
    )
  ].map(extension => `.${extension}`);
  const icon = spreadsheetIcon;
  return {
    csv: {
      name: 'liquer-csv',
      displayName: trans.__('Delimited Text'),
      pattern: patternOf([...JUPYTERLAB_EXTENSIONS.csv, ...JUPYTERLAB_EXTENSIONS.tsv]),
      mimeTypes: ['text/csv'],
      icon
    },
    others: [
      {
        name: 'liquer-jsonl',
        displayName: trans.__('JSON Lines'),
        pattern: patternOf(JUPYTERLAB_EXTENSIONS.jsonl),
        mimeTypes: ['application/jsonl'],
        icon: jsonIcon
      },
      {
        name: 'liquer-table',
        displayName: trans.__('Table'),
        extensions,
        fileFormat: 'base64',
        icon
      }
    ]
  };
}
