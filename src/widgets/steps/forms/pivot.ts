import { fillWord, splitFill } from '../../../query/pivot-fill';
import { actionText } from '../../../query/tree';
import { h } from '../../dom';
import { isUserCommand } from '../catalogue';
import { capitalized, dropDown, growingList, labelled, type Choice } from '../controls';
import { columnNames, type FormContext, type FormMaker } from './form';
import { statisticLabels } from './summary';

/** The statistics that the kernel's `pivot` takes, with the most used ones first. */
function statisticChoices({ model, trans }: FormContext): Choice[] {
  const pivot = model.commands.find(command => command.name === 'pivot' && !isUserCommand(command));
  const offered = pivot?.arguments.find(({ name }) => name === 'statistic')?.choices ?? [];
  const labels = statisticLabels(trans);
  return [...new Set(['sum', 'mean', 'median', ...offered])].map(name => [
    name,
    labels[name] ?? capitalized(name)
  ]);
}

/** A pivot table, in a spreadsheet's words. */
export const pivotForm: FormMaker = (
  command,
  [across = '', values = '', kind, ...rest],
  context
) => {
  const { trans } = context;
  const names = columnNames(context);
  const { keys, fill } = splitFill(rest, name => names.includes(name));
  const label = trans.__('Rows');
  const rows = growingList(names, keys, label, trans.__('Add a column…'), trans);
  const [columns, measured] = [across, values].map(name =>
    dropDown(names, name, { blank: trans.__('Choose…'), required: true })
  );
  const statistic = dropDown(statisticChoices(context), kind || 'sum');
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
        statistic.value,
        ...rows.values(),
        // A blank field means no fill, unless the step already had `fill=` with empty text.
        ...(empty.value !== '' || fill === '' ? [fillWord(empty.value)] : [])
      )
  };
};
