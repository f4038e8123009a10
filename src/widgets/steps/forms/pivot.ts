import { splitOptions } from '../../../query/step-options';
import { actionText } from '../../../query/tree';
import { h } from '../../dom';
import { isUserCommand } from '../catalogue';
import { capitalized, dropDown, growingList, labelled } from '../controls';
import { columnNames, type FormContext, type FormMaker } from './form';
import { statisticLabels } from './summary';

/** The statistics that the kernel's `pivot` takes, with the most used ones first. */
function statisticChoices({ model, trans }: FormContext): [string, string][] {
  const pivot = model.commands.find(command => command.name === 'pivot' && !isUserCommand(command));
  const offered = pivot?.arguments.find(({ name }) => name === 'statistic')?.suggestions ?? [];
  const labels = statisticLabels(trans);
  return [...new Set(['sum', 'mean', 'median', ...offered])].map(name => [
    name,
    labels[name] ?? capitalized(name)
  ]);
}

/** A pivot table, in a spreadsheet's words. */
export const pivotForm: FormMaker = (command, given, context) => {
  const { trans } = context;
  const names = columnNames(context);
  const choices = statisticChoices(context);
  const { words, options } = splitOptions(given, name => names.includes(name));
  const [across = '', values = '', word = '', ...others] = words;
  const kind = choices.find(([name]) => name === word)?.[0];
  const keys = kind || word === '' ? others : [word, ...others];
  const fill = options.find(([name]) => name === 'fill')?.[1];
  const isListGoingOn = values.endsWith(',') && !names.includes(values);
  if (isListGoingOn || options.length > (fill === undefined ? 0 : 1)) return undefined;
  const label = trans.__('Rows');
  const rows = growingList(names, keys, label, trans.__('Add a column…'), trans);
  const [columns, measured] = [across, values].map(name =>
    dropDown(names, name, { blank: trans.__('Choose…'), required: true })
  );
  // A step with no statistic may hold text, which has no sum.
  const isLeftOut = given.length > 0 && !kind;
  const statistic = isLeftOut
    ? dropDown(choices, '', { blank: trans.__('None') })
    : dropDown(choices, kind ?? 'sum');
  const empty = h('input.lq-Input', {
    value: fill ?? '',
    placeholder: trans.__('Leave missing, or type 0'),
    spellcheck: 'false'
  });
  const doc = trans.__(
    'Each value of Rows gets a row, and each value of Columns a column. A cell holds the statistic of Values.'
  );
  return {
    node: h(
      'div.lq-Form',
      {},
      h('p', {}, doc),
      h('div.lq-Field.lq-mod-list', {}, h('span', {}, label), rows.node),
      labelled(trans.__('Columns'), columns),
      labelled(trans.__('Values'), measured),
      labelled(trans.__('Statistic'), statistic),
      labelled(trans.__('If empty'), empty)
    ),
    action: () =>
      actionText(
        command,
        columns.value,
        measured.value,
        // An empty word keeps a first key such as `count` from being read as the statistic.
        ...(statistic.value || choices.some(([name]) => name === rows.values()[0])
          ? [statistic.value]
          : []),
        ...rows.values(),
        // A blank field means no fill, unless the step already had `fill=` with empty text.
        ...(empty.value !== '' || fill === '' ? [`fill=${empty.value}`] : [])
      )
  };
};
