import type { TranslationBundle } from '@jupyterlab/translation';
import { caretDownIcon, caretUpIcon, filterListIcon } from '@jupyterlab/ui-components';
import type { ColumnSummary } from '../../protocol/comm';
import type { ColumnInfo } from '../../protocol/outputs';
import { counted, h, iconButton, iconOf, keyed } from '../dom';

interface HeaderOptions {
  readonly column: ColumnInfo;
  readonly index: number;
  readonly sorted?: 'ascending' | 'descending';
  readonly summary?: ColumnSummary;
  readonly rowCount: number;
  readonly trans: TranslationBundle;
  onSort(): void;
  onMenu(anchor: HTMLElement): void;
  onResize(event: PointerEvent): void;
}

/** Never 0% for some, nor 100% for not all. */
function percent(part: number, whole: number): string {
  const rounded = Math.round((100 * part) / whole);
  return part > 0 && rounded === 0
    ? '<1%'
    : part < whole && rounded === 100
      ? '>99%'
      : `${rounded}%`;
}

export function headerCell({
  column,
  index,
  sorted,
  summary,
  rowCount,
  trans,
  ...on
}: HeaderOptions): HTMLElement {
  const name = h(
    'button.lq-Header-name',
    { type: 'button', title: trans.__('Sort by %1', column.name), onclick: on.onSort },
    h('span', {}, column.name),
    sorted && iconOf(sorted === 'ascending' ? caretUpIcon : caretDownIcon)
  );
  const menu = iconButton(filterListIcon, trans.__('Filter or hide %1', column.name), () =>
    on.onMenu(menu)
  );
  const missing = summary?.missing
    ? h(
        'span.lq-Header-missing',
        { title: trans.__('%1 missing', counted(summary.missing)) },
        trans.__('%1 missing', percent(summary.missing, rowCount))
      )
    : false;
  return h(
    'div.lq-Header',
    { role: 'columnheader', 'aria-colindex': index + 1, 'aria-sort': sorted },
    h('div.lq-Header-line', {}, keyed(`sort${index}`, name), keyed(`menu${index}`, menu)),
    h('div.lq-Header-line.lq-Header-type', {}, h('span', {}, column.type), missing),
    summary && summaryOf(summary, rowCount, trans),
    h('div.lq-Header-grip', { onpointerdown: on.onResize })
  );
}

/** The header has room for about eight characters at each end. */
function short(text: string): string {
  if (/^\d{4}-\d\d-\d\d/.test(text)) return text.slice(0, 10);
  return text.length > 7 && Number.isFinite(Number(text))
    ? Number(text).toLocaleString('en', {
        notation: Math.abs(Number(text)) < 0.01 ? 'scientific' : 'compact',
        maximumSignificantDigits: 3
      })
    : text;
}

function summaryOf(
  { histogram, top }: ColumnSummary,
  rowCount: number,
  trans: TranslationBundle
): HTMLElement | false {
  if (histogram) {
    const { counts, min, max } = histogram;
    const tallest = Math.max(...counts);
    const bars = counts.map(count =>
      h('span', { style: `height:${count && Math.max(5, (100 * count) / tallest)}%` })
    );
    return h(
      'div.lq-Summary',
      { title: trans.__('From %1 to %2', min, max) },
      h('div.lq-Summary-bars', {}, ...bars),
      h('div.lq-Header-line', {}, h('span', {}, short(min)), h('span', {}, short(max)))
    );
  }
  if (!top) return false;
  const lines = top.values.map(({ value, count }) =>
    h(
      'div.lq-Header-line.lq-Summary-value',
      { style: `--lq-share:${(100 * count) / rowCount}%` },
      h('span', {}, value),
      h('span', {}, percent(count, rowCount))
    )
  );
  const distinct = trans.__('%1 distinct', counted(top.distinct));
  const shown =
    top.distinct > lines.length
      ? [...lines.slice(0, top.values[0].count > 1 ? 2 : 0), h('div', {}, distinct)]
      : lines;
  return h('div.lq-Summary', { title: distinct }, ...shown);
}
