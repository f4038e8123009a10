import { closeIcon } from '@jupyterlab/ui-components';
import type { ArgumentInfo, CommandInfo } from '../../protocol/comm';
import { groupForms, type Forms } from '../../query/forms';
import { decodeToken, encodeToken } from '../../query/token';
import { fill, h, iconButton, textButton } from '../dom';
import { isLink } from './links';
import { createField, type Field, type FieldContext, type FieldSpec } from './fields';

/** The controls for some of a command's arguments. */
export interface Fields {
  readonly node: HTMLElement;
  tokens(): string[];
}

const capitalized = (text: string): string =>
  text.replace(/_/g, ' ').replace(/^./, letter => letter.toUpperCase());

function together(parts: readonly (Field | Fields)[]): Fields {
  return {
    node: h('div.lq-Form', {}, ...parts.map(part => part.node)),
    tokens: () => parts.flatMap(part => ('token' in part ? part.token() : part.tokens()))
  };
}

/** A form for a command, made from its metadata and filled with `tokens`. */
export function argumentFields(
  command: CommandInfo,
  tokens: readonly string[],
  context: FieldContext
): Fields {
  let columnToken = (): string => '';
  const field = (spec: FieldSpec, token = ''): Field => {
    // A join's key may be a pair such as `dest=iata`, which no list of columns holds.
    const type = spec.type === 'column' && command.name.endsWith('join') ? 'key' : spec.type;
    const created = createField({ ...spec, type }, token, context, columnToken);
    if (type === 'column' || type === 'dataframe') columnToken = created.token;
    return created;
  };
  const parts = command.arguments.map((argument, index) => {
    const { label, editor: type, optional, choices, suggestions } = argument;
    if (argument.named && !argument.group)
      return namedFields(argument, tokens.slice(index), context, field);
    if (argument.multiple) return restFields(argument, tokens.slice(index), context, field);
    const placeholder = argument.default == null ? undefined : String(argument.default);
    return field({ label, type, optional, choices, suggestions, placeholder }, tokens[index]);
  });
  const all = together(parts);
  const required = command.arguments.findLastIndex(argument => !argument.optional) + 1;
  return {
    node: all.node,
    tokens() {
      const values = all.tokens();
      const isPaired = command.arguments.at(-1)?.group && values.length > command.arguments.length;
      while (!isPaired && values.length > required && values.at(-1) === '') values.pop();
      // A text that is skipped would be an empty one, not its default.
      return values.map(
        (value, index) =>
          value ||
          (command.arguments[index]?.optional && !command.arguments[index].multiple
            ? defaultToken(command.arguments[index])
            : '')
      );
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
  context: FieldContext,
  field: FieldMaker
): Fields {
  const { forms, group, named, label, editor, choices, suggestions } = argument;
  const tokens = named ? words.flatMap(word => optionIn(word, named) ?? word) : words;
  // Words that a list of columns suggests, such as `desc`, qualify the column before them.
  const qualifiers = editor === 'column' ? suggestions : undefined;
  const single = qualifiers
    ? [
        { label: context.trans.__('Column'), type: editor },
        { label: context.trans.__('Order'), choices: qualifiers, optional: true }
      ]
    : [{ label, type: editor, choices, suggestions }];
  const specs: FieldSpec[] =
    group?.map(part => ({ ...part, label: capitalized(part.name) })) ?? single;
  const make = (values: readonly string[]): Fields =>
    forms
      ? keywordFields(forms, values, context, field)
      : together(specs.map((spec, index) => field(spec, values[index])));
  const given = qualifiers
    ? withQualifiers(tokens, qualifiers)
    : forms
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
    tokens: () => (qualifiers ? list.tokens().filter(Boolean) : list.tokens())
  };
}

/** Groups of controls that can be added and removed. */
function listOf(
  given: readonly (readonly string[])[],
  make: (values: readonly string[]) => Fields,
  addLabel: string,
  context: FieldContext
): Fields {
  const items: Fields[] = [];
  const list = h('div.lq-Form');
  const add = (values: readonly string[]): Fields => {
    const item = make(values);
    const remove = (): void => {
      items.splice(items.indexOf(item), 1);
      row.remove();
      more.focus();
    };
    const row = h(
      'div.lq-Form-item',
      {},
      item.node,
      iconButton(closeIcon, context.trans.__('Remove'), remove)
    );
    items.push(item);
    list.append(row);
    return item;
  };
  const more = textButton(addLabel, () =>
    add([]).node.querySelector<HTMLElement>('.lq-Input')?.focus()
  );
  given.forEach(add);
  return {
    node: h('div.lq-Form', {}, list, more),
    tokens: () => items.flatMap(item => item.tokens())
  };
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
  context: FieldContext,
  field: FieldMaker
): Fields {
  const { trans } = context;
  const words = tokens.filter(token => !optionIn(token, named));
  const parts: (Field | Fields)[] = [];
  if (suggestions) {
    const kind = suggestions.includes(words[0]) ? words.shift() : '';
    parts.push(field({ label: trans.__('Kind'), choices: suggestions, optional: true }, kind));
  }
  if (argument.editor !== 'str' || words.length > 0) {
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
  const all = together([...parts, listOf(options, option, trans.__('Add option'), context)]);
  return { node: all.node, tokens: () => all.tokens().filter(Boolean) };
}

function withQualifiers(tokens: readonly string[], qualifiers: readonly string[]): string[][] {
  const items: string[][] = [];
  for (const token of tokens) {
    if (qualifiers.includes(token) && items.at(-1)?.length === 1) items.at(-1)!.push(token);
    else items.push([token]);
  }
  return items;
}

/** A keyword, and the columns that it takes. */
function keywordFields(
  forms: Forms,
  [keyword = '', ...values]: readonly string[],
  context: FieldContext,
  field: FieldMaker
): Fields {
  const kind = field({ label: context.trans.__('Kind'), choices: Object.keys(forms) }, keyword);
  const holder = h('div');
  let columns = together([]);
  const update = (given: readonly string[]): void => {
    const roles = forms[kind.token()] ?? [];
    const skipsFirst = roles[0]?.endsWith('?') && given.length < roles.length;
    const specs = roles.map(role => ({
      label: capitalized(role.replace('?', '')),
      type: role === 'style' ? 'str' : 'column',
      optional: role.endsWith('?')
    }));
    columns = together(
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
