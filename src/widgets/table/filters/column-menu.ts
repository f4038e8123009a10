import { conditionsOn, filtering } from '../../../query/editing/filters';
import { adding, sorting } from '../../../query/editing/table-steps';
import { h, textButton } from '../../dom';
import type { MenuItem } from '../../menu';
import type { TableContext } from '../context';
import { isOrdered } from '../text';
import { rangeFields, valueFields } from './fields';
import { openPopup } from './popup';

/**
 * Opens a popup to edit a column's filter. With `more`, it also offers sorting, hiding and those
 * items.
 */
export function openColumnMenu(
  anchor: HTMLElement,
  context: TableContext,
  name: string,
  more?: readonly MenuItem[]
): void {
  const { model, trans, change } = context;
  const column = model.columns[model.indexOf(name)];
  const old = conditionsOn(model.steps, name);
  const isRange = isOrdered(column) && !old.some(([verb]) => ['isin', 'contains'].includes(verb));
  const fields = (isRange ? rangeFields : valueFields)(context, column, old);
  const item = (label: string, run: () => unknown): HTMLElement =>
    textButton(label, () => (close(), run()));
  const sort = (descending: boolean) => () => change(sorting([{ column: name, descending }]));
  const otherKeys = model.sortKeys.filter(key => key.column !== name);
  const withoutMissing = old.filter(([verb]) => !verb.endsWith('missing'));
  const close = openPopup(
    anchor,
    trans.__('Filter or hide %1', name),
    {
      fields: fields.node,
      submitLabel: trans.__('Filter'),
      onSubmit: () => (close(), change(filtering(name, fields.conditions())))
    },
    item(trans.__('Only missing values'), () => change(filtering(name, [['missing']]))),
    item(trans.__('Without missing values'), () =>
      change(filtering(name, [...withoutMissing, ['not_missing']]))
    ),
    old.length > 0 && item(trans.__('Clear the filter'), () => change(filtering(name, []))),
    ...(more
      ? [
          h('hr'),
          item(trans.__('Sort ascending'), sort(false)),
          item(trans.__('Sort descending'), sort(true)),
          otherKeys.length < model.sortKeys.length &&
            item(trans.__('Clear the sort'), () => change(sorting(otherKeys))),
          item(trans.__('Count by value'), () => change(adding('count', name))),
          h('hr'),
          ...more.map(([label, run]) => item(label, run)),
          model.columns.length > 1 &&
            item(trans.__('Hide column'), () => change(adding('drop', name)))
        ]
      : [])
  );
}
