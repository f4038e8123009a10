import type { TranslationBundle } from '@jupyterlab/translation';
import { UUID } from '@lumino/coreutils';
import { messageOf } from '../../base/errors';
import { decodeToken, encodeToken } from '../../query/token';
import { fill, h } from '../dom';
import { LatestRequest } from '../kernel-client';
import { isLink, linkText, linkTo, linkToFile } from './links';
import type { QueryModel } from '../model/query-model';
import { isTableFile } from '../table-files';

export interface FieldSpec {
  readonly label: string;
  /** An argument type, or `key` for a join's key. */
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

export interface FieldContext {
  readonly model: QueryModel;
  readonly trans: TranslationBundle;
  /** What the kernel would offer at the end of this action, after the step's input. */
  complete(action: string, signal?: AbortSignal): Promise<{ text: string; detail?: string }[]>;
}

/** A control for a link: a file that holds a table, or a query. */
function linkInput(
  { optional }: FieldSpec,
  token: string,
  { model, trans }: FieldContext
): [HTMLInputElement, () => string] {
  const path = /^~X~\/(?:df_)?from-((?:[^-/~]|~[^X])+)~E$/.exec(token)?.[1];
  const shown = path ? decodeToken(path) : isLink(token) ? linkText(token) : decodeToken(token);
  const input = h('input.lq-Input', {
    value: shown,
    required: !optional,
    placeholder: trans.__('A file, or a query'),
    spellcheck: 'false'
  });
  const read = (): string => {
    const text = input.value.trim();
    if (text === '' || (text === shown && isLink(token))) return text && token;
    const command = /^\w+(?=\s)/.exec(text)?.[0] ?? '';
    const isQuery = /^\/?((df_)?from-|-R)|\|/.test(text) || model.isCommand(command);
    return isTableFile(text) && !isQuery ? linkToFile(text) : linkTo(text);
  };
  input.addEventListener('input', () => {
    try {
      read();
      input.setCustomValidity('');
    } catch (error) {
      input.setCustomValidity(messageOf(error).split('\n')[0]);
    }
  });
  return [input, read];
}

/** @param columnToken For a value, the column that it belongs to. For a join's key, the other table. */
export function createField(
  spec: FieldSpec,
  token: string,
  context: FieldContext,
  columnToken: () => string = () => ''
): Field {
  const labelled = (...controls: HTMLElement[]): HTMLElement =>
    h('label.lq-Field', {}, h('span', {}, spec.label), ...controls);
  if (spec.type === 'dataframe' || isLink(token)) {
    const [input, read] = linkInput(spec, token, context);
    const files = async (typed: string): Promise<string[]> =>
      (await context.complete(`fetch-${encodeToken(typed)}`)).map(({ text }) => decodeToken(text));
    return {
      node: labelled(input, suggesting(input, files)),
      token: read
    };
  }

  const value = decodeToken(token);
  const choices = spec.type === 'bool' ? ['yes', 'no'] : spec.choices;
  if (choices || spec.type === 'column') {
    const select = h('select.lq-Input', { required: !spec.optional });
    const offer = (texts: readonly string[]): void => {
      const chosen = select.options.length > 0 ? select.value : value;
      const blank = h(
        'option',
        { value: '' },
        spec.placeholder ?? (spec.optional ? '' : context.trans.__('Choose…'))
      );
      fill(
        select,
        blank,
        ...[...new Set([...texts, ...(spec.suggestions ?? []), chosen])]
          .filter(Boolean)
          .map(text => h('option', { value: text }, text))
      );
      select.value = chosen;
    };
    offer(choices ?? []);
    if (!choices)
      void context
        .complete('select-')
        .then(columns => offer(columns.map(({ text }) => decodeToken(text))));
    return { node: labelled(select), token: () => encodeToken(select.value) };
  }

  const isNumber = ['int', 'float', 'bigint'].includes(spec.type ?? '');
  const input = h(`input.lq-Input.${spec.type === 'formula' ? 'lq-mod-formula' : ''}`, {
    value,
    required: !spec.optional && spec.type !== 'value',
    placeholder: spec.placeholder,
    inputmode: isNumber ? 'decimal' : undefined,
    spellcheck: 'false'
  });
  const lead = (): string | undefined =>
    ({
      value: `eq-${columnToken()}-`,
      key: `join-${columnToken()}-`,
      formula: 'filter-',
      path: 'fetch-',
      variable: 'var-'
    })[spec.type ?? ''];
  const list = suggesting(input, async (typed, signal) => {
    const found = lead() ? await context.complete(lead() + encodeToken(typed), signal) : [];
    return [...found.map(({ text }) => decodeToken(text)), ...(spec.suggestions ?? [])];
  });
  return { node: labelled(input, list), token: () => encodeToken(input.value) };
}

/** A list of suggestions for an input, kept in step with what is typed. */
function suggesting(
  input: HTMLInputElement,
  find: (typed: string, signal: AbortSignal) => Promise<string[]>
): HTMLElement {
  const list = h('datalist', { id: `lq-${UUID.uuid4()}` });
  const latest = new LatestRequest();
  const refresh = async (): Promise<void> => {
    const signal = latest.next();
    const texts = await find(input.value, signal).catch(() => []);
    if (!signal.aborted) fill(list, ...texts.map(value => h('option', { value })));
  };
  input.setAttribute('list', list.id);
  input.autocomplete = 'off';
  ['focus', 'input'].forEach(type => input.addEventListener(type, () => void refresh()));
  return list;
}
