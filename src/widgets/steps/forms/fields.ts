import { decodeToken, encodeToken } from '../../../query/token';
import { h } from '../../dom';
import { dropDown, labelled, suggestionList } from '../controls';
import { isLink } from '../links';
import { columnNames, type FormContext } from './form';
import { formulaField } from './formula-field';
import { tableField } from './table-field';

export interface FieldSpec {
  readonly label: string;
  /** An argument type, or `key` for a join's key, or `sql`. */
  readonly type?: string;
  readonly optional?: boolean;
  readonly choices?: readonly string[];
  readonly suggestions?: readonly string[];
  readonly placeholder?: string;
}

/** A control for one argument. Its value is the argument as a query spells it. */
export interface Field {
  readonly node: HTMLElement;
  token(): string;
}

/**
 * Makes the control that suits an argument's type.
 * @param ownerToken The argument that its suggestions depend on: a value's column, a join key's
 * other table, or a table's server.
 */
export function createField(
  spec: FieldSpec,
  token: string,
  context: FormContext,
  ownerToken: () => string = () => ''
): Field {
  const { label, type = '', optional } = spec;
  if (type === 'dataframe' || isLink(token)) return tableField(spec, token, context);

  const value = decodeToken(token);
  if (type === 'formula') {
    const formula = formulaField(label, value, context);
    return { node: formula.node, token: () => encodeToken(formula.value()) };
  }
  // A one-line input would drop the line breaks, and a comment would swallow what follows it.
  if (type === 'sql' || value.includes('\n')) {
    const area = h(
      'textarea.lq-Input',
      { rows: 4, required: !optional, spellcheck: 'false' },
      value
    );
    return { node: labelled(label, area), token: () => encodeToken(area.value) };
  }
  const hasColumns = type === 'column' && context.columns.length > 0;
  const choices =
    type === 'bool' ? ['yes', 'no'] : hasColumns ? columnNames(context) : spec.choices;
  if (choices) {
    const listed = [...new Set([...choices, ...(spec.suggestions ?? [])])];
    const defaultChoice = listed.find(choice => choice === spec.placeholder);
    const blank = spec.placeholder ?? (optional ? '' : context.trans.__('Choose…'));
    const select = dropDown(listed, value || (defaultChoice ?? ''), {
      blank: defaultChoice === undefined ? blank : undefined,
      required: !optional
    });
    // The default is written into the step only if the step already had it.
    const isLeftOut = (): boolean => value === '' && select.value === defaultChoice;
    return {
      node: labelled(label, select),
      token: () => (isLeftOut() ? '' : encodeToken(select.value))
    };
  }

  const input = h('input.lq-Input', {
    value,
    required: !optional && type !== 'value',
    placeholder: spec.placeholder,
    inputmode: ['int', 'float', 'bigint'].includes(type) ? 'decimal' : undefined,
    spellcheck: 'false'
  });
  const list = suggestionList(input, async (typed, signal) => {
    // Suggestions are the kernel's completions for a made-up step with an argument of this type.
    const actionPrefix = {
      value: `eq-${ownerToken()}-`,
      key: `join-${ownerToken()}-`,
      server: 'table_from-',
      table: `table_from-${ownerToken()}-`,
      path: 'fetch-',
      variable: 'var-'
    }[type];
    const found = actionPrefix
      ? await context.complete(actionPrefix + encodeToken(typed), signal)
      : [];
    return [...found, ...(spec.suggestions ?? [])];
  });
  return { node: labelled(label, input, list), token: () => encodeToken(input.value) };
}
