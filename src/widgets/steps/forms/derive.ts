// Forms that compute a column.
import { eachHeadAt } from '../../../query/formula-items';
import { formulaName, formulaTokens } from '../../../query/formula-tokens';
import { actionText } from '../../../query/tree';
import { h } from '../../dom';
import { isNumeric } from '../../table/text';
import type { Cleaning } from '../cleaning';
import { dropDown, labelled } from '../controls';
import { columnNames, type Form, type FormContext, type FormMaker } from './form';
import { formulaField } from './formula-field';

function unusedName(context: FormContext): string {
  let unused = 'new';
  for (let number = 2; columnNames(context).includes(unused); number++) unused = `new_${number}`;
  return unused;
}

/** A name and a formula. A name that is left blank is `defaultName()`. */
function deriveFields(
  [given = '', source = '']: string[],
  context: FormContext,
  defaultName: () => string
) {
  const { trans } = context;
  const name = h('input.lq-Input', {
    value: given,
    placeholder: defaultName(),
    spellcheck: 'false'
  });
  const formula = formulaField(trans.__('Formula'), source, context, 'round(x / y, 1)');
  return {
    name,
    formula,
    node: h('div.lq-Form', {}, labelled(trans.__('Name'), name), formula.node),
    action() {
      const text = formula.value();
      if (text === '') return undefined;
      const isEach = name.value === '' && eachHeadAt(formulaTokens(text), 0);
      return actionText('derive', ...(isEach ? [] : [name.value || defaultName()]), text);
    }
  };
}

export const deriveForm: FormMaker = (command, values, context) => {
  if (values.length > 2) return undefined;
  if (values.length !== 1) return deriveFields(values, context, () => unusedName(context));
  // A step that starts with `each` has no name, and is one text.
  const { node, value } = formulaField(context.trans.__('Formulas'), values[0], context);
  return { node, action: () => (value() ? actionText(command, value()) : undefined) };
};

/** The formula with one column in the place of another. */
function withColumn(source: string, old: string, name: string): string {
  return formulaTokens(source)
    .filter(
      ({ kind, text, end }) =>
        text === old && (kind === 'quoted' || (kind === 'word' && source[end] !== '('))
    )
    .reduceRight(
      (text, { start, end }) => text.slice(0, start) + formulaName(name) + text.slice(end),
      source
    );
}

/** "New column" with a formula filled in, and a list that picks its column. */
export function cleaningForm(cleaning: Cleaning, context: FormContext): Form {
  const { trans, columns } = context;
  const suitable = columns.find(column =>
    cleaning.takes === 'text' ? column.type === 'text' : isNumeric(column)
  );
  let chosen = (suitable ?? columns[0]).name;
  const defaultName = (): string => (cleaning.replaces ? chosen : unusedName(context));
  const { name, formula, node, action } = deriveFields(
    ['', withColumn(cleaning.formula, 'x', chosen)],
    context,
    defaultName
  );
  const column = dropDown(columnNames(context), chosen);
  column.addEventListener('change', () => {
    formula.write(withColumn(formula.value(), chosen, column.value));
    chosen = column.value;
    name.placeholder = defaultName();
  });
  const replacing = trans.__('The result replaces the column, unless you give it a name.');
  node.prepend(
    h('p', {}, cleaning.replaces ? `${cleaning.doc} ${replacing}` : cleaning.doc),
    labelled(trans.__('Column'), column)
  );
  return { node, action };
}
