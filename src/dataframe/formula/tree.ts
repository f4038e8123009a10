import type { Span } from '../../base/position';

/** A formula such as `(high - low) / 2`. A `word` is a name without quotes. */
export type Formula = Span & { readonly depth: number } & (
    | { readonly kind: 'number' | 'text' | 'word' | 'quoted'; readonly text: string }
    | { readonly kind: 'apply'; readonly name: string; readonly operands: readonly Formula[] }
  );

/**
 * The clauses of a statistic, such as `filter (where …)`, are `apply` nodes that follow its operands.
 * No function can have these names, since they hold a space.
 */
export const CLAUSES = {
  distinct: 'with distinct',
  where: 'filter where',
  ascending: 'order ascending',
  descending: 'order descending'
};

type Clause = Formula & { kind: 'apply' };

export const isClause = (formula: Formula): formula is Clause =>
  formula.kind === 'apply' && Object.values(CLAUSES).includes(formula.name);
