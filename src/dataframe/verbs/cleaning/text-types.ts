// Verbs that make columns of text give them the types that a file's would get. Those rules are in
// formats/, which this folder may not import, so the command hands them over.
import type { Column } from '../../../plan/column';
import type { Expression } from '../../../plan/expression';
import type { DataFrame } from '../../dataframe';

/** A column's type, and the way from its text to its value. */
export interface TextType {
  readonly column: Column;
  convert(text: Expression): Expression;
}

/** Finds the type of each column of `texts`. `distinct` has the same values, perhaps less often. */
export type TypeFinder = (texts: DataFrame, distinct: DataFrame) => Promise<TextType[]>;
