import type { Field } from '../dataframe';
import type { Stages } from './stages';

/** An operator or function of formulas. */
export interface Operation {
  /** The operands' names. `?` ends one that may be left out, and `…` one that may repeat. */
  readonly parameters: readonly string[];
  readonly doc: string;
  /** A statistic's result holds aggregates. A window function adds its own stage. */
  readonly kind: 'scalar' | 'statistic' | 'window';
  /** Build the result. It is asynchronous if it must read rows to find the result's type. */
  apply(stages: Stages, ...operands: Field[]): Field | Promise<Field>;
  /** What a ranking does in place of `apply` when its first operand is in `desc(…)`. */
  readonly descending?: Operation['apply'];
}

export type Operations = Readonly<Record<string, Operation>>;

/** Makes the constructor for one kind. `parameters` are separated by spaces, as in `'x digits?'`. */
const define =
  (kind: Operation['kind']) =>
  (parameters: string, doc: string, apply: Operation['apply']): Operation => ({
    kind,
    parameters: parameters ? parameters.split(' ') : [],
    doc,
    apply
  });

export const scalar = define('scalar');
export const statistic = define('statistic');
export const window = define('window');

export function acceptsCount({ parameters }: Operation, count: number): boolean {
  const least = parameters.filter(name => !name.endsWith('?')).length;
  return (
    count >= least && (count <= parameters.length || parameters.some(name => name.includes('…')))
  );
}

/** Such as `round(x[, digits])`. */
export function usageOf(name: string, { parameters }: Operation): string {
  const list = parameters.map((each, index) =>
    `${index > 0 ? ', ' : ''}${each}`.replace(/(.*)\?$/, '[$1]')
  );
  return `${name}(${list.join('')})`;
}
