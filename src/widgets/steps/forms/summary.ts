// The form for `summarize`. `summary-text.ts` reads and writes the step's text.
import type { TranslationBundle } from '@jupyterlab/translation';
import { formulaName } from '../../../query/formula-tokens';
import { actionText } from '../../../query/tree';
import { fill, h } from '../../dom';
import { capitalized, dropDown, growingList, repeatable, section, type Choice } from '../controls';
import { columnNames, type FormContext, type FormMaker } from './form';
import { formulaField } from './formula-field';
import { plainCall, readSummary, writeSummary, type Result } from './summary-text';

/** The two choices in the list of statistics that are not functions of a column. */
const [ROWS, FORMULA] = ['(rows)', '(formula)'];
const NOT_FOR_TEXT = ['mean', 'sum', 'median', 'std', 'var'];

export const statisticLabels = (trans: TranslationBundle): Record<string, string> => ({
  mean: trans.__('Mean'),
  sum: trans.__('Sum'),
  median: trans.__('Median'),
  min: trans.__('Minimum'),
  max: trans.__('Maximum'),
  count: trans.__('Count of values'),
  count_distinct: trans.__('Distinct values'),
  std: trans.__('Standard deviation'),
  var: trans.__('Variance'),
  mode: trans.__('Commonest value')
});

/** The kernel's statistics of one column, the usual ones first. */
function statisticsOf({ functions, trans }: FormContext): (readonly [string, string])[] {
  const words = statisticLabels(trans);
  const known = functions
    .filter(({ kind, usage }) => kind === 'statistic' && !usage.includes(','))
    .map(({ name }) => name);
  return [...new Set([...Object.keys(words), ...known])].map(name => [
    name,
    words[name] ?? capitalized(name)
  ]);
}

/** The controls for one result: a statistic and its column, or a formula, and a name. */
function resultRow(
  given: Result | undefined,
  context: FormContext
): { node: HTMLElement; result(): Result } {
  const { trans, columns } = context;
  const statistics = statisticsOf(context);
  const call = plainCall(given?.formula ?? 'count()');
  const isRows = call?.name === 'count' && call.column === undefined;
  const isListed =
    statistics.some(([name]) => name === call?.name) &&
    columnNames(context).includes(call?.column ?? '');
  const statistic = dropDown(
    [[ROWS, trans.__('Count of rows')], ...statistics, [FORMULA, trans.__('A formula…')]],
    isRows ? ROWS : isListed ? call!.name : FORMULA,
    { label: trans.__('Statistic') }
  );
  const column = dropDown(columnNames(context), isListed ? call!.column! : '', {
    label: trans.__('Of column'),
    blank: trans.__('Column…')
  });
  const name = h('input.lq-Input', {
    value: given?.name ?? '',
    'aria-label': trans.__('Name'),
    spellcheck: 'false'
  });
  const holder = h('div');
  let editor: ReturnType<typeof formulaField> | undefined;
  let written = given?.formula ?? '';
  const formula = (): string => {
    if (statistic.value === FORMULA) return editor!.value();
    if (statistic.value === ROWS) return 'count()';
    return column.value && `${statistic.value}(${formulaName(column.value)})`;
  };
  // A result that had no name gets none, since later steps may refer to it by its formula.
  const defaultName = (): string => {
    if (statistic.value === FORMULA || given?.name === '') return '';
    return statistic.value === ROWS ? 'count' : `${statistic.value}_${column.value}`;
  };
  const update = (): void => {
    const isFormula = statistic.value === FORMULA;
    if (isFormula && !editor) {
      editor = formulaField(trans.__('Formula'), written, context, 'sum(x) / count()');
      fill(holder, editor.node);
    }
    holder.hidden = !isFormula;
    column.hidden = isFormula || statistic.value === ROWS;
    column.required = !column.hidden;
    columns.forEach(({ type }, index) => {
      column.options[index + 1].disabled =
        type === 'text' && NOT_FOR_TEXT.includes(statistic.value);
    });
    written = formula();
    name.placeholder = (written && defaultName()) || trans.__('Name');
  };
  update();
  const named = h('div.lq-Line', {}, h('span.lq-Muted', {}, trans.__('as')), name);
  return {
    node: h(
      'div.lq-Form',
      { onchange: update },
      h('div.lq-Line', {}, statistic, column),
      holder,
      named
    ),
    result: () => ({ name: name.value.trim() || defaultName(), formula: formula() })
  };
}

/** What to group by: each column, and for one that holds dates, also its year, month and so on. */
function keyChoices({ columns, trans }: FormContext): Choice[] {
  const periods = {
    year: trans.__('year'),
    quarter: trans.__('quarter'),
    month: trans.__('month'),
    week: trans.__('week'),
    day: trans.__('day')
  };
  return columns.flatMap(({ name, type }): Choice[] => [
    [formulaName(name), name],
    ...Object.entries(/^(date|timestamp|instant)$/.test(type) ? periods : {}).map(
      ([unit, word]): Choice => [
        `${formulaName(`${name}_${unit}`)} = start_of(${formulaName(name)}, '${unit}')`,
        trans.__('%1, by %2', name, word)
      ]
    )
  ]);
}

/** Any number of statistics, for each group of any number of keys. */
export const summaryForm: FormMaker = (command, values, context) => {
  if (values.length > 1) return undefined;
  const { trans } = context;
  const given = readSummary(values[0] ?? '');
  const rows = repeatable(
    values.length > 0 ? given.results : [undefined],
    (result?: Result) => resultRow(result, context),
    trans.__('Add a statistic'),
    trans
  );
  const label = trans.__('Group by');
  const keys = growingList(
    keyChoices(context),
    given.keys,
    label,
    trans.__('Add a column…'),
    trans
  );
  return {
    node: h(
      'div.lq-Form',
      {},
      section(trans.__('Statistics'), rows.node),
      section(label, keys.node)
    ),
    action() {
      const results = rows.items.map(row => row.result());
      const text = writeSummary({ results, keys: keys.values() });
      return text && results.every(({ formula }) => formula)
        ? actionText(command, text)
        : undefined;
    }
  };
};
