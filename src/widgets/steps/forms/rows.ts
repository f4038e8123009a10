// Forms that choose and order rows.
import { encodeToken } from '../../../query/token';
import { actionText } from '../../../query/tree';
import { fill, h } from '../../dom';
import { dropDown, labelled, repeatable, suggestionList } from '../controls';
import { columnNames, type FormMaker } from './form';
import { formulaField } from './formula-field';

/** For each filter command, how many values follow the column. */
export const FILTER_ARITY: Readonly<Record<string, number>> = {
  eq: 1,
  ne: 1,
  isin: Infinity,
  contains: 1,
  gt: 1,
  geq: 1,
  lt: 1,
  leq: 1,
  between: 2,
  missing: 0,
  not_missing: 0
};

/** A column, a test, and its values. Each test is a command. */
export const filterForm: FormMaker = (command, [given = '', ...values], context) => {
  if (values.length > FILTER_ARITY[command]) return undefined;
  const { trans } = context;
  const words: Record<string, string> = {
    eq: trans.__('is'),
    ne: trans.__('is not'),
    isin: trans.__('is one of'),
    contains: trans.__('contains'),
    gt: trans.__('is greater than'),
    geq: trans.__('is at least'),
    lt: trans.__('is less than'),
    leq: trans.__('is at most'),
    between: trans.__('is between'),
    missing: trans.__('is missing'),
    not_missing: trans.__('is not missing')
  };
  const column = dropDown(columnNames(context), given, {
    blank: trans.__('Choose…'),
    required: true
  });
  const test = dropDown(Object.entries(words), command);
  const holder = h('div.lq-Form');
  // An empty text is a value only if the step had it.
  const required = !values.includes('');
  const valueField = (label: string, value = ''): { node: HTMLElement } => {
    const input = h('input.lq-Input', { value, required, spellcheck: 'false' });
    const list = suggestionList(input, (typed, signal) =>
      context.complete(`eq-${encodeToken(column.value)}-${encodeToken(typed)}`, signal)
    );
    return { node: labelled(label, input, list) };
  };
  const typed = (): string[] => [...holder.querySelectorAll('input')].map(input => input.value);
  const update = (kept: string[]): void => {
    const count = FILTER_ARITY[test.value];
    const one = (value?: string): { node: HTMLElement } => valueField(trans.__('Value'), value);
    if (count === Infinity)
      fill(
        holder,
        repeatable(kept.length > 0 ? kept : [''], one, trans.__('Add a value'), trans).node
      );
    else if (count === 2)
      fill(
        holder,
        valueField(trans.__('From'), kept[0]).node,
        valueField(trans.__('To'), kept[1]).node
      );
    else fill(holder, count === 1 && one(kept[0]).node);
  };
  test.addEventListener('change', () => update(typed()));
  update(values);
  return {
    node: h(
      'div.lq-Form',
      {},
      labelled(trans.__('Column'), column),
      labelled(trans.__('Test'), test),
      holder
    ),
    action: () => actionText(test.value, column.value, ...typed())
  };
};

export const formulaFilterForm: FormMaker = (command, values, context) => {
  if (values.length > 1) return undefined;
  const label = context.trans.__('Keep rows where');
  const { node, value } = formulaField(label, values[0] ?? '', context, "x > 0 and city = 'Oslo'");
  return { node, action: () => (value() ? actionText(command, value()) : undefined) };
};

export const sortForm: FormMaker = (command, values, context) => {
  const { trans } = context;
  if (values.some(word => word.includes(',') && !columnNames(context).includes(word)))
    return undefined;
  const given: string[][] = [];
  for (const word of values) {
    if (/^(asc|desc)$/.test(word) && given.at(-1)?.length === 1) given.at(-1)!.push(word);
    else given.push([word]);
  }
  const keyRow = ([name = '', direction = 'asc']: string[] = []) => {
    const column = dropDown(columnNames(context), name, {
      label: trans.__('Column'),
      blank: trans.__('Column…'),
      required: true
    });
    const orders = { asc: trans.__('Ascending'), desc: trans.__('Descending') };
    const order = dropDown(Object.entries(orders), direction, { label: trans.__('Order') });
    return { node: h('div.lq-Line', {}, column, order), column, order };
  };
  const { node, items } = repeatable(
    given.length > 0 ? given : [[]],
    keyRow,
    trans.__('Then by'),
    trans
  );
  // A column named `desc` would be read as the direction of the one before it.
  const words = (): string[] =>
    items.flatMap(({ column, order }, index) =>
      order.value === 'desc' || /^(asc|desc)$/.test(items[index + 1]?.column.value)
        ? [column.value, order.value]
        : [column.value]
    );
  return { node, action: () => (items.length > 0 ? actionText(command, ...words()) : undefined) };
};
