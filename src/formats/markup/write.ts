// Writes a dataframe as an HTML or Markdown table. These formats are not read; format.ts registers
// them.
import { escapeHtml, escapeMarkdown, PAGE_END, pageStart } from '../../base/html';
import { isNumeric } from '../../plan/column';
import type { DataFrame } from '../../dataframe/dataframe';

export async function* writeHtmlTable(
  frame: DataFrame,
  classes = 'dataframe'
): AsyncGenerator<string> {
  const aligned = frame.columns.map(column =>
    isNumeric(column) ? ' style="text-align:right"' : ' style="text-align:left"'
  );
  // Line breaks are entities, so that the table stays one block inside Markdown.
  const row = (tag: string, cells: readonly (string | null)[]): string =>
    `<tr>${cells.map((cell, index) => `<${tag}${aligned[index]}>${escapeHtml(cell ?? '').replace(/\r\n?|\n/g, '&#10;')}</${tag}>`).join('')}</tr>\n`;
  yield `<table class="${classes}">\n<thead>${row(
    'th',
    frame.columns.map(column => column.name)
  )}</thead>\n<tbody>\n`;
  for await (const batch of frame.textRows()) yield batch.map(cells => row('td', cells)).join('');
  yield '</tbody>\n</table>';
}

export async function* writeHtmlPage(frame: DataFrame): AsyncGenerator<string> {
  yield pageStart('Table');
  yield* writeHtmlTable(frame);
  yield PAGE_END;
}

export async function* writeMarkdown(frame: DataFrame): AsyncGenerator<string> {
  const row = (cells: readonly (string | null)[]): string =>
    `| ${cells.map(cell => escapeMarkdown(cell ?? '')).join(' | ')} |\n`;
  yield row(frame.columns.map(column => column.name));
  yield row(frame.columns.map(column => (isNumeric(column) ? '---:' : '---')));
  for await (const batch of frame.textRows()) yield batch.map(row).join('');
}
