// Forms that choose and rename columns.
import type { TranslationBundle } from '@jupyterlab/translation';
import { withoutCommas } from '../../../query/column-words';
import { encodeToken } from '../../../query/token';
import { actionText } from '../../../query/tree';
import { h } from '../../dom';
import { isUserCommand } from '../catalogue';
import { announceChange, dropDown, repeatable } from '../controls';
import { createField } from './fields';
import { columnNames, type FormMaker } from './form';

const NEED_A_COLUMN = ['select', 'drop', 'to_number', 'to_date', 'to_text'];

export const CHECKLISTS = [
  'select',
  'drop',
  'distinct',
  'duplicates',
  'count',
  'unpivot',
  'flatten',
  'to_number',
  'to_date',
  'to_text'
] as const;

const instructions = (trans: TranslationBundle): Record<(typeof CHECKLISTS)[number], string> => ({
  select: trans.__('Tick the columns to keep, in the order that you want.'),
  drop: trans.__('Tick the columns to remove.'),
  distinct: trans.__(
    'Tick the columns to compare. Of rows that agree in them, the first stays. With no tick, all are compared.'
  ),
  duplicates: trans.__(
    'Tick the columns to compare. Rows that agree with another in them stay. With no tick, all are compared.'
  ),
  count: trans.__('Tick the columns to count by. With no tick, all rows are counted together.'),
  unpivot: trans.__(
    'Tick the columns that stay as they are, such as a name or an ID. All the others become rows of "variable" and "value".'
  ),
  flatten: trans.__('Tick the columns to expand. With no tick, all that hold objects are.'),
  to_number: trans.__('Tick the columns to read as numbers, without currency signs and units.'),
  to_date: trans.__('Tick the columns to read as dates.'),
  to_text: trans.__('Tick the columns to turn into text.')
});

/** A list of columns to tick. The step has them in the order in which they were ticked. */
export const checklistForm: FormMaker = (command, values, context) => {
  const { trans, columns } = context;
  const chosen = new Set(values);
  if (chosen.size < values.length) return undefined;
  // Ranges and patterns, such as `*_time`, are listed as they were typed.
  const typed = values.filter(value => !columnNames(context).includes(value));
  const rows = [...typed.map(name => ({ name, type: '' })), ...columns].map(({ name, type }) => {
    const box = h('input', { type: 'checkbox', checked: chosen.has(name), 'aria-label': name });
    const tick = (isOn: boolean): void => {
      box.checked = isOn;
      if (isOn) chosen.add(name);
      else chosen.delete(name);
    };
    box.addEventListener('input', () => tick(box.checked));
    const parts = [box, h('span.lq-Ellipsis', {}, name), h('span.lq-Muted', {}, type)];
    return { name, tick, node: h('label.lq-Row-label', { title: name }, ...parts) };
  });
  const search = h('input.lq-Input', {
    placeholder: trans.__('Find a column'),
    'aria-label': trans.__('Find a column'),
    oninput() {
      for (const { name, node } of rows)
        node.hidden = !name.toLowerCase().includes(search.value.toLowerCase());
    }
  });
  const tickAll = (label: string, isOn: boolean): HTMLElement => {
    const onclick = (): void => {
      rows.forEach(({ node, tick }) => node.hidden || tick(isOn));
      announceChange(search);
    };
    return h('button.lq-LinkButton', { type: 'button', onclick }, label);
  };
  const meaning = instructions(trans)[command as (typeof CHECKLISTS)[number]];
  return {
    node: h(
      'div.lq-Form',
      {},
      h('p', {}, meaning),
      h(
        'div.lq-Line',
        {},
        search,
        tickAll(trans.__('All'), true),
        tickAll(trans.__('None'), false)
      ),
      h('div', { role: 'group', 'aria-label': meaning }, ...rows.map(row => row.node))
    ),
    action: () =>
      chosen.size === 0 && NEED_A_COLUMN.includes(command)
        ? undefined
        : actionText(command, ...chosen)
  };
};

/** `to_number` or `to_date`: the columns to tick, and the one option. */
export const conversionForm: FormMaker = (command, values, context) => {
  const { trans, model } = context;
  const [name, label] =
    command === 'to_number'
      ? ['decimal', trans.__('Decimal mark')]
      : ['format', trans.__('Format')];
  const known = model.commands.find(each => each.name === command && !isUserCommand(each));
  const suggestions = known?.arguments[1].suggestions ?? [];
  const isValue = (word: string): boolean =>
    suggestions.includes(word) || (name === 'format' && word.includes('%'));
  const isOption = (word: string, index: number): boolean =>
    columnNames(context).includes(word)
      ? index === 1 && suggestions.includes(word)
      : word.startsWith(`${name}=`) || (index > 0 && isValue(word));
  const [given = '', ...others] = values.filter(isOption);
  const columns = checklistForm(
    command,
    values.filter((word, index) => !isOption(word, index)),
    context
  );
  if (!columns || others.length > 0) return undefined;
  const spec = { label, optional: true, placeholder: trans.__('From the values') };
  const option = createField(
    name === 'format' ? { ...spec, suggestions } : { ...spec, choices: suggestions },
    encodeToken(given.replace(new RegExp(`^${name}=`), '')),
    context
  );
  return {
    node: h('div.lq-Form', {}, option.node, columns.node),
    action() {
      const [verb, ...tokens] = columns.action()?.split('-') ?? [];
      // In second place, a column named like one of the option's values needs a comma after it.
      if (suggestions.includes(tokens[1])) tokens[1] += encodeToken(',');
      if (option.token()) tokens.push(encodeToken(`${name}=`) + option.token());
      return verb && [verb, ...tokens].join('-');
    }
  };
};

export const renameForm: FormMaker = (command, words, context) => {
  const { trans } = context;
  const names = columnNames(context);
  const values = withoutCommas(words, name => names.includes(name));
  // A renaming is either two words, `OLD NEW`, or one, `NEW=OLD`.
  const given: string[][] = [];
  for (let at = 0; at < values.length; at++) {
    const word = values[at];
    const old = names.includes(word) ? undefined : names.find(name => word.endsWith(`=${name}`));
    given.push(old ? [old, word.slice(0, -old.length - 1)] : [word, values[++at]]);
  }
  const pairRow = ([old = '', value = '']: string[] = []) => {
    const column = dropDown(names, old, {
      label: trans.__('Column'),
      blank: trans.__('Column…'),
      required: true
    });
    const label = trans.__('New name');
    const name = h('input.lq-Input', {
      value,
      required: true,
      placeholder: label,
      'aria-label': label
    });
    return { node: h('div.lq-Line', {}, column, name), words: () => [column.value, name.value] };
  };
  const { node, items } = repeatable(
    given.length > 0 ? given : [[]],
    pairRow,
    trans.__('Add another'),
    trans
  );
  return { node, action: () => actionText(command, ...items.flatMap(item => item.words())) };
};
