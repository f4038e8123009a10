import { LabIcon } from '@jupyterlab/ui-components';
import { messageOf } from '../../../base/errors';
import { isCut, type ColumnInfo } from '../../../protocol/outputs';
import { amongValues, boundsIn, valuesIn, withinBounds } from '../../../query/editing/filters';
import type { Condition } from '../../../query/editing/filters';
import { formatCount, fill, h, iconButton } from '../../dom';
import { LatestRequest } from '../../kernel-client';
import type { TableContext } from '../context';
import { hasDate } from '../text';
import { valueLabel } from '../value-text';

const calendarIcon = new LabIcon({
  name: 'jupyterlab-liquer:calendar',
  svgstr:
    '<svg xmlns="http://www.w3.org/2000/svg" width="16" viewBox="0 0 24 24"><path class="jp-icon3" fill="#616161" fill-rule="evenodd" d="M6 2h2v2h8V2h2v2h3v18H3V4h3zM5 9v11h14V9zm2 2h5v5H7z"/></svg>'
});

/** A filter's fields, and the conditions that they stand for. */
interface FilterFields {
  readonly node: HTMLElement;
  conditions(): Condition[];
}

const isExclusion = ([verb]: Condition): boolean => verb === 'ne' || verb === 'not_missing';

/** The browser's date picker for a text field, which also takes a year, a month or a time. */
function datePicker(input: HTMLInputElement, label: string): HTMLElement {
  const picker: HTMLInputElement = h('input', {
    type: 'date',
    tabindex: -1,
    'aria-hidden': true,
    onchange: () => (input.value = picker.value)
  });
  const open = (): void => {
    picker.value = `${input.value || input.placeholder}-01-01`.slice(0, 10);
    picker.showPicker();
  };
  return h('span.lq-DatePicker', {}, picker, iconButton(calendarIcon, label, open));
}

/** A lower and an upper bound. The column's exclusions, such as `ne`, are kept. */
export function rangeFields(
  { model, trans }: TableContext,
  column: ColumnInfo,
  old: readonly Condition[]
): FilterFields {
  const { histogram } = model.summaries.get(column.name)?.summary ?? {};
  const [min, max] = [histogram?.min, histogram?.max].map(end =>
    hasDate(column) ? end?.slice(0, 10) : end
  );
  const bounds = boundsIn(old);
  const low = h('input.lq-Input', { placeholder: min, value: bounds.low });
  const high = h('input.lq-Input', { placeholder: max, value: bounds.high });
  const line = (label: string, input: HTMLInputElement, pick: string): HTMLElement =>
    h(
      'div.lq-Bound',
      {},
      h('label.lq-Field', {}, label, input),
      hasDate(column) && datePicker(input, pick)
    );
  return {
    node: h(
      'div.lq-Form',
      {},
      line(
        bounds.isAbove ? trans.__('Over') : trans.__('At least'),
        low,
        trans.__('Pick the first day')
      ),
      line(
        bounds.isBelow ? trans.__('Under') : trans.__('At most'),
        high,
        trans.__('Pick the last day')
      )
    ),
    conditions: () => [
      ...withinBounds({ ...bounds, low: low.value.trim(), high: high.value.trim() }),
      ...old.filter(isExclusion)
    ]
  };
}

/** Tick values to keep them. With none ticked, the search text is what rows must contain. */
export function valueFields(
  { model, trans }: TableContext,
  { name }: ColumnInfo,
  old: readonly Condition[]
): FilterFields {
  const chosen = new Set(valuesIn(old));
  const latest = new LatestRequest();
  const list = h('div.lq-Values', { role: 'group', 'aria-label': trans.__('Values') });
  const line = ({ value, count }: { value: string; count?: number }): HTMLElement => {
    const box: HTMLInputElement = h('input', {
      type: 'checkbox',
      checked: chosen.has(value),
      disabled: isCut(value),
      onchange: () => (box.checked ? chosen.add(value) : chosen.delete(value))
    });
    const number = h('span.lq-Muted', {}, count === undefined ? '' : formatCount(count));
    return h('label', {}, box, valueLabel(value, trans), number);
  };
  const refresh = async (): Promise<void> => {
    const signal = latest.next();
    const wanted = { column: model.indexOf(name), search: search.value, isWidened: true };
    try {
      const values = (await model.ask('values', wanted, signal)) ?? [];
      const unlisted = [...chosen].filter(value => !values.some(each => each.value === value));
      // What is ticked comes first, so that it can be seen and unticked.
      const lines = [
        ...(search.value ? [] : unlisted.map(value => ({ value }))),
        ...values.sort((a, b) => Number(chosen.has(b.value)) - Number(chosen.has(a.value)))
      ].map(line);
      fill(
        list,
        ...lines,
        lines.length === 0 && h('p.lq-Muted', {}, trans.__('No values to list.'))
      );
    } catch (error) {
      if (!signal.aborted) fill(list, h('p.lq-Error', { role: 'alert' }, messageOf(error)));
    }
  };
  const label = trans.__('Search, or text to contain');
  const search = h('input.lq-Input', {
    type: 'search',
    placeholder: label,
    'aria-label': label,
    value: old.find(([verb]) => verb === 'contains')?.[1],
    oninput: refresh
  });
  void refresh();
  return {
    node: h('div.lq-Form', {}, search, list),
    conditions() {
      if (chosen.size > 0) return amongValues([...chosen]);
      const containing: Condition[] = search.value ? [['contains', search.value]] : [];
      return [...containing, ...old.filter(isExclusion)];
    }
  };
}
