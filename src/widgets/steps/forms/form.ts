import type { TranslationBundle } from '@jupyterlab/translation';
import type { FunctionInfo, TableSource } from '../../../protocol/forms';
import type { ColumnInfo } from '../../../protocol/outputs';
import type { KernelClient } from '../../kernel-client';
import type { QueryModel } from '../../model/query-model';

/** What a form knows of the place where its step goes. */
export interface FormContext {
  readonly model: QueryModel;
  readonly client: KernelClient;
  readonly trans: TranslationBundle;
  readonly input: TableSource;
  /** None if the input is not a table. */
  readonly columns: readonly ColumnInfo[];
  readonly functions: readonly FunctionInfo[];
  /** Aborted when the form closes. */
  readonly closed: AbortSignal;
  /** The step's input, followed by these actions. */
  extend(actions: string): string;
  /** What the kernel would offer at the end of this action, after the step's input. */
  complete(action: string, signal?: AbortSignal): Promise<string[]>;
}

/** The controls for a step. They report a change with an `input` or `change` event. */
export interface Form {
  readonly node: HTMLElement;
  /**
   * The step in the URL form, preceded by any steps that it needs. Undefined while the form is
   * incomplete in a way that `required` on a control does not catch.
   */
  action(): string | undefined;
}

/**
 * Makes a form from a command's name and its decoded arguments, which are empty for a new step. It
 * returns undefined if its controls cannot show them all, and the general form is then used.
 */
export type FormMaker = (name: string, values: string[], context: FormContext) => Form | undefined;

export const columnNames = ({ columns }: FormContext): string[] => columns.map(({ name }) => name);
