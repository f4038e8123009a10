import { messageOf } from '../../../base/errors';
import type { ColumnStatistics } from '../../../protocol/comm';
import { isCut, type ColumnInfo } from '../../../protocol/outputs';
import type { ValueCount } from '../../../protocol/summaries';
import { amongValues, filtering } from '../../../query/editing/filters';
import { adding } from '../../../query/editing/table-steps';
import { formatCount, fill, h, keyed } from '../../dom';
import type { TableContext } from '../context';
import { fitNumber, isNumeric, percent, typeLabel } from '../text';
import { valueLabel } from '../value-text';

const COMMON_VALUES = 10;
/** A statistic with decimals is rounded to this many characters. */
const STATISTIC_LENGTH = 9;

/** A column's type, statistics and most common values. The last two fill in as they arrive. */
export function columnDetails(
  context: TableContext,
  column: ColumnInfo,
  signal: AbortSignal
): HTMLElement[] {
  const { model, trans } = context;
  const index = model.indexOf(column.name);
  const later = <T>(answer: Promise<T | undefined>, draw: (found: T) => HTMLElement[]) => {
    const holder = h('div', {}, h('p.lq-Muted', {}, trans.__('Counting…')));
    answer.then(
      found => fill(holder, ...(found ? draw(found) : [])),
      (error: unknown) => signal.aborted || fill(holder, h('p.lq-Error', {}, messageOf(error)))
    );
    return holder;
  };
  return [
    h('div.lq-Side-title.lq-Ellipsis', { title: column.name }, column.name),
    typeForm(context, column),
    later(model.ask('statistics', { column: index }, signal), found => [
      statisticList(context, column, found)
    ]),
    h('div.lq-Side-title', {}, trans.__('Most common')),
    later(model.ask('values', { column: index, search: '' }, signal), values =>
      values.slice(0, COMMON_VALUES).map(value => valueButton(context, column, value))
    )
  ];
}

/** Shows a column's type, and adds the step that converts it to another. */
function typeForm({ trans, change }: TableContext, column: ColumnInfo): HTMLElement {
  const targets = [
    ['to_number', trans.__('number'), isNumeric(column)],
    ['to_date', trans.__('date'), column.type === 'date'],
    ['to_text', trans.__('text'), column.type === 'text']
  ] as const;
  const format = h('input.lq-Input', {
    value: column.type === 'float' ? 'serial' : isNumeric(column) ? '%Y%m%d' : '%Y-%m-%d',
    title: trans.__("Such as %1, or serial for a spreadsheet's day numbers", '%d/%m/%Y')
  });
  const formatLine = h('label.lq-Field', { hidden: true }, trans.__('Format'), format);
  const submit = h('button.lq-Button', { type: 'submit', hidden: true }, trans.__('Convert'));
  const onchange = (): void => {
    formatLine.hidden = type.value !== 'to_date';
    submit.hidden = type.value === '';
  };
  const type: HTMLSelectElement = h(
    'select.lq-Input',
    { onchange, 'aria-label': trans.__('Type') },
    h('option', { value: '' }, typeLabel(column)),
    ...targets.map(([value, label, isSo]) => !isSo && h('option', { value }, label))
  );
  const onsubmit = (event: Event): void => {
    event.preventDefault();
    type.focus();
    if (type.value)
      change(adding(type.value, column.name, ...(formatLine.hidden ? [] : [format.value])));
  };
  const typeLine = h('label.lq-Field', {}, trans.__('Type'), keyed('type', type));
  return h('form.lq-Form', { onsubmit }, typeLine, formatLine, submit);
}

function statisticList(
  { model, trans }: TableContext,
  column: ColumnInfo,
  found: ColumnStatistics
): HTMLElement {
  const missing = Number(found.missing);
  const shown = (text?: string): string | undefined =>
    text?.includes('.') && isNumeric(column)
      ? fitNumber(text, each => each.length <= STATISTIC_LENGTH)
      : text;
  const lines = [
    [trans.__('Values'), formatCount(Number(found.count))],
    [trans.__('Missing'), `${formatCount(missing)} (${percent(missing, model.rowCount)})`],
    [trans.__('Distinct'), formatCount(Number(found.distinct))],
    ...[
      [trans.__('Minimum'), found.min],
      [trans.__('Lower quartile'), found.lower],
      [trans.__('Median'), found.median],
      [trans.__('Upper quartile'), found.upper],
      [trans.__('Maximum'), found.max],
      [trans.__('Mean'), found.mean],
      [trans.__('Std. deviation'), found.std],
      [trans.__('Sum'), found.sum]
    ].map(([label, text]) => [label, shown(text), text])
  ];
  // Not a `dl`, which a notebook's outputs lay out in their own way.
  return h(
    'div.lq-Statistics',
    { role: 'list' },
    ...lines.map(
      ([label, text, title]) =>
        text !== undefined &&
        h('div', { role: 'listitem' }, h('span.lq-Muted', {}, label), h('span', { title }, text))
    )
  );
}

function valueButton(
  { model, trans, change }: TableContext,
  { name }: ColumnInfo,
  { value, count }: ValueCount
): HTMLElement {
  return h(
    'button.lq-Side-value',
    {
      type: 'button',
      disabled: isCut(value),
      style: `--lq-share:${(100 * count) / model.rowCount}%`,
      onclick: () => change(filtering(name, amongValues([value])))
    },
    valueLabel(value, trans),
    h('span', {}, formatCount(count))
  );
}
