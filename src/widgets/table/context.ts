import type { TranslationBundle } from '@jupyterlab/translation';
import type { StepChange } from '../../query/editing/table-steps';
import type { TableModel } from './model';

/** What every part of a table reads, and how it changes the query. */
export interface TableContext {
  readonly model: TableModel;
  readonly trans: TranslationBundle;
  change(change: StepChange): void;
}
