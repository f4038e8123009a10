import { closeIcon } from '@jupyterlab/ui-components';
import type { ArgumentInfo, CommandInfo } from '../../protocol/comm';
import { groupForms, type Forms } from '../../query/forms';
import { encodeToken } from '../../query/token';
import { fill, h, iconButton, textButton } from '../dom';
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
    const created = createField(spec, token, context, columnToken);
    if (spec.type === 'column') columnToken = created.token;
    return created;
  };
  const parts = command.arguments.map((argument, index) => {
    const { label, editor: type, optional, choices, suggestions } = argument;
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

/** A rest parameter: groups of controls that can be added and removed. */
function restFields(
  argument: ArgumentInfo,
  tokens: readonly string[],
  context: FieldContext,
  field: FieldMaker
): Fields {
  const { forms, group, label, editor, choices, suggestions } = argument;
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
  const more = textButton(
    startsWithOne
      ? context.trans.__('Add another')
      : context.trans.__('Add %1', label.toLowerCase()),
    () => add([]).node.querySelector<HTMLElement>('.lq-Input')?.focus()
  );

  (given.length > 0 || !startsWithOne ? given : [[]]).forEach(add);
  // A lone control of an optional list may stay blank.
  if (argument.optional && specs.length === 1)
    list.querySelector('[required]')?.removeAttribute('required');
  return {
    node: h('div.lq-Form', {}, list, more),
    tokens: () =>
      items.flatMap(item => (qualifiers ? item.tokens().filter(Boolean) : item.tokens()))
  };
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
