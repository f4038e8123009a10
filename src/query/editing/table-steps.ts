// What a query's last steps say of the table that it gives, and how a table's controls change them.
// Steps are in the URL form, as `splitSteps` gives them.
import { mayName, withoutCommas } from '../column-words';
import { eachHeadAt, nameOfItem, splitItems } from '../formula-items';
import { parse } from '../parser';
import { NATURAL_ORDER } from '../step-options';
import { stepsOf } from '../steps';
import { actionText } from '../tree';

/** An edit to a query: from its steps to the new steps. */
export type StepChange = (steps: readonly string[]) => string[];

/** A step whose arguments are all plain text. */
export interface TableStep {
  readonly index: number;
  readonly verb: string;
  readonly words: readonly string[];
  /**
   * What a column that this step names is called in the result. Undefined if a later step dropped
   * it or changed its values.
   */
  currentName(name: string): string | undefined;
}

export interface SortKey {
  readonly column: string;
  readonly descending: boolean;
}

export const COLUMN_FILTERS = 'eq ne lt leq gt geq between isin contains missing not_missing'.split(
  ' '
);
export const FILTERS = [...COLUMN_FILTERS, 'filter', 'search'];
/** Steps that replace the values of some columns. */
const REWRITING = ['derive', 'recode', 'to_number', 'to_date', 'to_text'];
/** Steps that neither combine nor make rows, so a filter before them still describes the result. */
export const ROW_KEEPING = [...FILTERS, ...REWRITING, 'select', 'drop', 'rename', 'sort'];
/** Steps after which an earlier sort still describes the result. */
const ORDER_KEEPING = [...ROW_KEEPING, 'head', 'head_df', 'tail', 'slice', 'sample', 'distinct'];

function actionOf(step: string): Pick<TableStep, 'verb' | 'words'> | undefined {
  const [first] = stepsOf(parse(step));
  if (first?.kind !== 'action') return undefined;
  const { name, arguments: given } = first.action;
  const words = given.flatMap(argument => (argument.kind === 'text' ? argument.text : []));
  return words.length === given.length ? { verb: name, words } : undefined;
}

/** What `rename` with these words, each `OLD NEW` or `NEW=OLD`, makes of a name. */
function renamed(given: readonly string[], name: string): string {
  const words = withoutCommas(given, word => word === name);
  for (let at = 0; at < words.length; at++) {
    const sign = words[at] === name ? -1 : words[at].indexOf('=');
    const [old, next] =
      sign < 0 ? [words[at], words[++at]] : [words[at].slice(sign + 1), words[at].slice(0, sign)];
    if (old === name) return next;
  }
  return name;
}

/** Whether one of the `REWRITING` steps may change a column's values. */
function mayRewrite(verb: string, words: readonly string[], name: string): boolean {
  if (verb === 'recode') return mayName(words.slice(0, 1), name);
  // A format such as %H:%M is no range.
  if (verb !== 'derive')
    return mayName(
      words.filter(word => word === name || !word.includes('%')),
      name
    );
  const items = splitItems(words.at(-1) ?? '').results;
  if (words.length > 1 && words[0] === name) return true;
  return items.slice(words.length > 1 ? 1 : 0).some(item => {
    const head = eachHeadAt(item, 0);
    if (!head) return nameOfItem(item) === name;
    const stem = name.slice(0, name.length - head.suffix.length);
    return (
      name.endsWith(head.suffix) &&
      mayName(
        head.columns.map(({ text }) => text),
        stem
      )
    );
  });
}

/** The run of steps at the query's end whose verbs are all among `verbs`, last step first. */
export function lastSteps(steps: readonly string[], verbs: readonly string[]): TableStep[] {
  const found: TableStep[] = [];
  let currentName: TableStep['currentName'] = name => name;
  for (let index = steps.length - 1; index >= 0; index--) {
    const action = actionOf(steps[index]);
    if (!action || !verbs.includes(action.verb)) break;
    found.push({ ...action, index, currentName });
    const [later, { verb, words }] = [currentName, action];
    if (verb === 'rename') currentName = name => later(renamed(words, name));
    else if (verb === 'drop')
      currentName = name => (words.includes(name) ? undefined : later(name));
    else if (REWRITING.includes(verb))
      currentName = name => (mayRewrite(verb, words, name) ? undefined : later(name));
  }
  return found;
}

/** The keys that the result is sorted by. */
export function sortKeysOf(steps: readonly string[]): SortKey[] {
  const sort = lastSteps(steps, ORDER_KEEPING).find(step => step.verb === 'sort');
  const keys: SortKey[] = [];
  const isDirection = (word = ''): boolean => /^(asc|desc),?$/.test(word);
  // A comma that ends a key is dropped. Before a direction, it must be part of a name.
  const words = (sort?.words ?? [])
    .filter(word => word !== NATURAL_ORDER)
    .map((word, at, all) =>
      all[at + 1] && !isDirection(all[at + 1]) ? word.replace(/,$/, '') : word
    )
    .filter(Boolean);
  for (let at = 0; sort && at < words.length; at++) {
    const column = sort.currentName(words[at]);
    if (column === undefined) break;
    const direction = /^(asc|desc)$/.test(words[at + 1]) ? words[++at] : 'asc';
    keys.push({ column, descending: direction === 'desc' });
  }
  return keys;
}

/**
 * A change that sorts by these keys, or by none. It removes an earlier sort, unless a later step
 * may depend on that order, as a formula with a window function does.
 */
export function sorting(keys: readonly SortKey[]): StepChange {
  const words = keys.flatMap(({ column, descending }, index) => {
    // A next column named "asc" or "desc" would be read as this one's direction.
    const isUnclear = /^(asc|desc)$/.test(keys[index + 1]?.column) || column.endsWith(',');
    return descending ? [column, 'desc'] : isUnclear ? [column, 'asc'] : [column];
  });
  return steps => {
    const verbs = ROW_KEEPING.filter(verb => verb !== 'filter' && verb !== 'derive');
    const old = lastSteps(steps, verbs).find(step => step.verb === 'sort');
    const kept = steps.filter((_, index) => index !== old?.index);
    const order = old?.words.filter(word => word === NATURAL_ORDER) ?? [];
    return keys.length > 0 ? [...kept, actionText('sort', ...words, ...order)] : kept;
  };
}

/**
 * The change for a click on a column's name: ascending, then descending. With `adds`, the other
 * keys stay, and a third click removes this one.
 */
export function togglingSort(column: string, adds: boolean): StepChange {
  return steps => {
    const keys = sortKeysOf(steps);
    const old = keys.find(key => key.column === column);
    const key = { column, descending: old?.descending === false };
    const added = old
      ? keys.flatMap(each => (each !== old ? each : old.descending ? [] : key))
      : [...keys, key];
    return sorting(adds ? added : [key])(steps);
  };
}

/** A change that appends a step. */
export const adding =
  (verb: string, ...words: string[]): StepChange =>
  steps => [...steps, actionText(verb, ...words)];

/**
 * A change that moves a column. Its `select` uses ranges and `*`, to stay short in a wide table.
 */
export function moving(names: readonly string[], from: number, to: number): StepChange {
  if (from === to) return steps => [...steps];
  const order = [...names.keys()].filter(index => index !== from);
  order.splice(to, 0, from);
  if (names.some(name => /[:*]/.test(name))) return adding('select', ...order.map(at => names[at]));
  const runs: number[][] = [];
  for (const index of order.slice(0, to > from ? to : to + 1)) {
    if (runs.at(-1)?.at(-1) === index - 1) runs.at(-1)!.push(index);
    else runs.push([index]);
  }
  const words = runs.flatMap(run =>
    run.length > 2 ? `${names[run[0]]}:${names[run.at(-1)!]}` : run.map(index => names[index])
  );
  return adding('select', ...words, '*');
}
