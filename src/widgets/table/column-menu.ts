import type { TranslationBundle } from '@jupyterlab/translation';
import { actionText } from '../../query/tree';
import { counted, fill, h, textButton } from '../dom';
import { LatestRequest } from '../kernel-client';
import { isNumeric, type TableModel } from './model';

/** A filter's fields, and the action that they stand for, if any. */
interface Filter {
  readonly node: HTMLElement;
  action(): string | undefined;
}

/** Sort, filter or hide a column. Each choice is handed to `add` as an action. */
export function openColumnMenu(
  anchor: HTMLElement,
  model: TableModel,
  index: number,
  trans: TranslationBundle,
  add: (action: string) => void
): void {
  const column = model.columns[index];
  const choose = (action: string | undefined): void => {
    if (action === undefined) return;
    dialog.close();
    add(action);
  };
  const item = (label: string, name: string, ...values: string[]): HTMLElement =>
    textButton(label, () => choose(actionText(name, column.name, ...values)));
  const isOrdered =
    isNumeric(column) || ['date', 'timestamp', 'instant', 'time', 'duration'].includes(column.type);
  const filter = (isOrdered ? rangeFilter : valueFilter)(model, index, trans);
  const submit = (event: Event): void => {
    event.preventDefault();
    choose(filter.action());
  };
  const dialog: HTMLDialogElement = h(
    'dialog.lq-Popup.jp-ThemedContainer',
    {
      'aria-label': trans.__('Filter or hide %1', column.name),
      onclose: () => dialog.remove(),
      onclick: (event: Event) => event.target === dialog && dialog.close()
    },
    h(
      'div.lq-Popup-content',
      { onkeydown: (event: Event) => event.stopPropagation() },
      h(
        'form.lq-Form',
        { onsubmit: submit },
        filter.node,
        h('button.lq-Button.lq-mod-accept', { type: 'submit' }, trans.__('Filter'))
      ),
      h(
        'div.lq-Popup-items',
        {},
        item(trans.__('Only missing values'), 'missing'),
        item(trans.__('Without missing values'), 'not_missing'),
        item(trans.__('Sort ascending'), 'sort'),
        item(trans.__('Sort descending'), 'sort', 'desc'),
        item(trans.__('Count by value'), 'count'),
        model.columns.length > 1 && item(trans.__('Hide column'), 'drop')
      )
    )
  );
  document.body.append(dialog);
  dialog.showModal();
  const { left, bottom } = anchor.getBoundingClientRect();
  const within = (wanted: number, room: number): string =>
    `${Math.max(8, Math.min(wanted, room - 8))}px`;
  Object.assign(dialog.style, {
    left: within(left - 100, innerWidth - dialog.offsetWidth),
    top: within(bottom + 2, innerHeight - dialog.offsetHeight)
  });
}

function rangeFilter(model: TableModel, index: number, trans: TranslationBundle): Filter {
  const { name } = model.columns[index];
  const { min, max } = model.summary(index)?.histogram ?? {};
  const [low, high] = [min, max].map(placeholder => h('input.lq-Input', { placeholder }));
  return {
    node: h(
      'div.lq-Form',
      {},
      h('label.lq-Field', {}, trans.__('At least'), low),
      h('label.lq-Field', {}, trans.__('At most'), high)
    ),
    action() {
      const [from, to] = [low, high].map(input => input.value.trim());
      if (from && to)
        return from === to ? actionText('eq', name, from) : actionText('between', name, from, to);
      return from || to ? actionText(from ? 'geq' : 'leq', name, from || to) : undefined;
    }
  };
}

/** Tick values to keep them. With none ticked, the search text is what rows must contain. */
function valueFilter(model: TableModel, index: number, trans: TranslationBundle): Filter {
  const { name } = model.columns[index];
  const chosen = new Set<string>();
  const latest = new LatestRequest();
  const list = h('div.lq-Values', { role: 'group', 'aria-label': trans.__('Values') });
  const refresh = async (): Promise<void> => {
    const values = await model.values(index, search.value, latest.next());
    const lines = values.map(({ value, count }) => {
      const box: HTMLInputElement = h('input', {
        type: 'checkbox',
        checked: chosen.has(value),
        onchange: () => (box.checked ? chosen.add(value) : chosen.delete(value))
      });
      return h(
        'label',
        { title: value },
        box,
        h('span.lq-Ellipsis', {}, value),
        h('span.lq-Muted', {}, counted(count))
      );
    });
    fill(
      list,
      ...(lines.length > 0 ? lines : [h('p.lq-Muted', {}, trans.__('No values to list.'))])
    );
  };
  const label = trans.__('Search, or text to contain');
  const search = h('input.lq-Input', {
    type: 'search',
    placeholder: label,
    'aria-label': label,
    oninput: () => refresh().catch(() => undefined)
  });
  refresh().catch(() => undefined);
  return {
    node: h('div.lq-Form', {}, search, list),
    action() {
      if (chosen.size > 0) return actionText(chosen.size === 1 ? 'eq' : 'isin', name, ...chosen);
      return search.value ? actionText('contains', name, search.value) : undefined;
    }
  };
}
