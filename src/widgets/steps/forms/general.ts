import type { ArgumentInfo, CommandInfo } from '../../../protocol/comm';
import { groupForms, type Forms } from '../../../query/forms';
import { decodeToken, encodeToken } from '../../../query/token';
import { fill, h } from '../../dom';
import { capitalized, repeatable } from '../controls';
import { isLink } from '../links';
import { createField, type Field, type FieldSpec } from './fields';
import type { Form, FormContext } from './form';

/** The controls for some of a command's arguments. */
interface Fields {
  readonly node: HTMLElement;
  tokens(): string[];
}

function combineFields(parts: readonly (Field | Fields)[]): Fields {
  return {
    node: h('div.lq-Form', {}, ...parts.map(part => part.node)),
    tokens: () => parts.flatMap(part => ('token' in part ? part.token() : part.tokens()))
  };
}

/** A form for a command, made from its metadata and filled with `tokens`. */
export function generalForm(
  command: CommandInfo,
  tokens: readonly string[],
  context: FormContext
): Form {
  // The latest column, table or server field, on which the next fields' suggestions depend.
  let columnToken = (): string => '';
  const field = (spec: FieldSpec, token = ''): Field => {
    // A join's key may be a pair such as `dest=iata`, which no list of columns holds.
    const type = spec.type === 'column' && command.name.endsWith('join') ? 'key' : spec.type;
    const created = createField({ ...spec, type }, token, context, columnToken);
    if (['column', 'dataframe', 'server'].includes(type ?? '')) columnToken = created.token;
    return created;
  };
  const parts = command.arguments.map((argument, index) => {
    const { label, optional, choices, suggestions } = argument;
    const type = command.name === 'sql' && index === 0 ? 'sql' : argument.editor;
    if (argument.named && !argument.group)
      return namedFields(argument, tokens.slice(index), context, field);
    if (argument.multiple) return restFields(argument, tokens.slice(index), context, field);
    const placeholder = argument.default == null ? undefined : String(argument.default);
    return field({ label, type, optional, choices, suggestions, placeholder }, tokens[index]);
  });
  const all = combineFields(parts);
  const required = command.arguments.findLastIndex(argument => !argument.optional) + 1;
  return {
    node: all.node,
    action() {
      const values = all.tokens();
      const isPaired = command.arguments.at(-1)?.group && values.length > command.arguments.length;
      while (!isPaired && values.length > required && values.at(-1) === '') values.pop();
      // A blank between other arguments would be read as empty text, so write its default.
      const filled = values.map(
        (value, index) =>
          value ||
          (command.arguments[index]?.optional && !command.arguments[index].multiple
            ? defaultToken(command.arguments[index])
            : '')
      );
      return [command.name, ...filled].join('-');
    }
  };
}

function defaultToken({ default: fallback }: ArgumentInfo): string {
  return typeof fallback === 'string' ? encodeToken(fallback) : '';
}

type FieldMaker = (spec: FieldSpec, token?: string) => Field;

/** The controls for a rest parameter. */
function restFields(
  argument: ArgumentInfo,
  words: readonly string[],
  context: FormContext,
  field: FieldMaker
): Fields {
  const { forms, group, named, label, editor, choices, suggestions } = argument;
  const tokens = named ? words.flatMap(word => optionIn(word, named) ?? word) : words;
  const single = [{ label, type: editor, choices, suggestions }];
  const specs: FieldSpec[] =
    group?.map(part => ({ ...part, label: capitalized(part.name) })) ?? single;
  const make = (values: readonly string[]): Fields =>
    forms
      ? keywordFields(forms, values, context, field)
      : combineFields(specs.map((spec, index) => field(spec, values[index])));
  const given = forms
    ? groupForms(forms, tokens).map(use => [use.keyword, ...use.values])
    : Array.from({ length: Math.ceil(tokens.length / specs.length) }, (_, index) =>
        tokens.slice(index * specs.length, (index + 1) * specs.length)
      );

  const startsWithOne = !argument.optional || editor === 'column' || editor === 'dataframe';
  const addLabel = startsWithOne
    ? context.trans.__('Add another')
    : context.trans.__('Add %1', label.toLowerCase());
  const list = listOf(given.length > 0 || !startsWithOne ? given : [[]], make, addLabel, context);
  // A lone control of an optional list may stay blank.
  if (argument.optional && specs.length === 1)
    list.node.querySelector('[required]')?.removeAttribute('required');
  return {
    node: list.node,
    tokens: () =>
      specs.length === 1 && editor === 'column' ? list.tokens().filter(Boolean) : list.tokens()
  };
}

/** Groups of controls that can be added and removed. */
function listOf(
  given: readonly (readonly string[])[],
  make: (values: readonly string[]) => Fields,
  addLabel: string,
  context: FormContext
): Fields {
  const { node, items } = repeatable(given, (values = []) => make(values), addLabel, context.trans);
  return { node, tokens: () => items.flatMap(item => item.tokens()) };
}

type Named = NonNullable<ArgumentInfo['named']>;

/** The name and the value's token, if the token is an option such as `color=city`. */
function optionIn(token: string, named: Named): string[] | undefined {
  const [, name = '', value] = (!isLink(token) && /^(\w+)=(.*)$/s.exec(decodeToken(token))) || [];
  return Object.hasOwn(named, name) ? [name, encodeToken(value!)] : undefined;
}

/** A rest parameter that takes `name=value` words, perhaps after a suggested word and columns. */
function namedFields(
  { named = {}, suggestions, ...argument }: ArgumentInfo,
  tokens: readonly string[],
  context: FormContext,
  field: FieldMaker
): Fields {
  const { trans } = context;
  const words = tokens.filter(token => !optionIn(token, named));
  const parts: (Field | Fields)[] = [];
  if (suggestions) {
    const kind = suggestions.includes(words[0]) ? words.shift() : '';
    parts.push(field({ label: trans.__('Kind'), choices: suggestions, optional: true }, kind));
  }
  if (argument.editor !== 'str' || !argument.optional || words.length > 0) {
    const label = argument.editor === 'column' ? trans.__('Column') : argument.label;
    parts.push(restFields({ ...argument, label }, words, context, field));
  }
  const option = ([given = '', token]: readonly string[]): Fields => {
    const name = field({ label: trans.__('Option'), choices: Object.keys(named) }, given);
    const holder = h('div');
    let value: Field;
    const update = (start?: string): void => {
      const { doc, ...spec } = named[name.token()] ?? {};
      value = field({ ...spec, label: trans.__('Value') }, start);
      fill(holder, value.node, doc && h('p.lq-Muted', {}, doc));
    };
    name.node.addEventListener('change', () => update());
    update(token);
    return {
      node: h('div.lq-Form', {}, name.node, holder),
      tokens: () => [encodeToken(`${name.token()}=`) + value.token()]
    };
  };
  const options = tokens.map(token => optionIn(token, named)).filter(pair => pair !== undefined);
  const all = combineFields([...parts, listOf(options, option, trans.__('Add option'), context)]);
  return { node: all.node, tokens: () => all.tokens().filter(Boolean) };
}

/** A keyword, and the columns that it takes. */
function keywordFields(
  forms: Forms,
  [keyword = '', ...values]: readonly string[],
  context: FormContext,
  field: FieldMaker
): Fields {
  const kind = field({ label: context.trans.__('Kind'), choices: Object.keys(forms) }, keyword);
  const holder = h('div');
  let columns = combineFields([]);
  const update = (given: readonly string[]): void => {
    const roles = forms[kind.token()] ?? [];
    const skipsFirst = roles[0]?.endsWith('?') && given.length < roles.length;
    const specs = roles.map(role => ({
      label: capitalized(role.replace('?', '')),
      type: role === 'style' ? 'str' : 'column',
      optional: role.endsWith('?')
    }));
    columns = combineFields(
      specs.map((spec, index) => field(spec, given[skipsFirst ? index - 1 : index]))
    );
    fill(holder, columns.node);
  };
  kind.node.addEventListener('change', () => update(columns.tokens().filter(Boolean)));
  update(values);
  return {
    node: h('div.lq-Form', {}, kind.node, holder),
    tokens: () => [kind.token(), ...columns.tokens().filter(Boolean)]
  };
}
