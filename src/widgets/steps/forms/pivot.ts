import { actionText } from '../../../query/tree';
import { h } from '../../dom';
import { dropDown, growingList, labelled } from '../controls';
import { columnNames, type FormMaker } from './form';
import { statisticWords } from './summary';

const STATISTICS = ['sum', 'mean', 'median', 'min', 'max', 'count'];
const FILL = 'fill=';

/** A pivot table, in a spreadsheet's words. */
export const pivotForm: FormMaker = (
  command,
  [across = '', values = '', kind, ...keys],
  context
) => {
  const { trans } = context;
  const names = columnNames(context);
  const last = keys.at(-1) ?? '';
  const filler =
    last.startsWith(FILL) && !names.includes(last) ? keys.pop()!.slice(FILL.length) : undefined;
  const label = trans.__('Rows');
  const rows = growingList(names, keys, label, trans.__('Add a column…'), trans);
  const [columns, measured] = [across, values].map(name =>
    dropDown(names, name, { blank: trans.__('Choose…'), required: true })
  );
  const words = statisticWords(trans);
  const statistic = dropDown(
    STATISTICS.map(name => [name, words[name]] as const),
    kind || 'sum'
  );
  const empty = h('input.lq-Input', {
    value: filler ?? '',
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
        // An empty text fills the cells only if the step said so.
        ...(empty.value !== '' || filler === '' ? [FILL + empty.value] : [])
      )
  };
};
