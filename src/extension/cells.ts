// Writing queries into a notebook's cells.
import { Notification } from '@jupyterlab/apputils';
import { NotebookActions, type NotebookPanel } from '@jupyterlab/notebook';
import type { Widget } from '@lumino/widgets';
import { LOAD_EXTENSION } from '../protocol/comm';
import { withCellSteps } from '../query/editing/cell-query';
import { cellSource } from '../query/editing/spelling';
import type { HostCell } from '../widgets/host';
import type { TableSteps } from './table-steps';

const LOADS_EXTENSION = /^\s*%(re)?load_ext\s+jupyterlab_liquer\b/m;

export function isPythonNotebook({ model, sessionContext }: NotebookPanel): boolean {
  const name = sessionContext.session?.kernel?.name ?? '';
  const spec = sessionContext.specsManager.specs?.kernelspecs[name];
  return (spec?.language ?? model?.defaultKernelLanguage) === 'python';
}

/** Puts source in the active cell if that is an empty code cell, or else in a new cell below it. */
function insertSource({ content: notebook }: NotebookPanel, source: string): void {
  const active = notebook.activeCell?.model;
  if (active?.type !== 'code' || active.sharedModel.getSource() !== '')
    NotebookActions.insertBelow(notebook);
  if (notebook.activeCell!.model.type !== 'code') NotebookActions.changeCellType(notebook, 'code');
  notebook.activeCell!.model.sharedModel.setSource(source);
}

/** Put a query in a new cell. In Python, `%load_ext` goes before it, unless a cell above has that. */
export function insertQuery(panel: NotebookPanel, query: string): void {
  const { content: notebook } = panel;
  const isLoadedAbove = notebook.widgets
    .slice(0, notebook.activeCellIndex + 1)
    .some(
      ({ model }) => model.type === 'code' && LOADS_EXTENSION.test(model.sharedModel.getSource())
    );
  if (isPythonNotebook(panel) && !isLoadedAbove) insertSource(panel, LOAD_EXTENSION);
  insertSource(panel, cellSource(query));
  void notebook.scrollToItem(notebook.activeCellIndex).catch(() => undefined);
}

/** The cell that holds an output, as a table uses it: to keep its steps, and to write them back. */
export function hostCell(
  { content: notebook, sessionContext }: NotebookPanel,
  output: Widget,
  steps: TableSteps
): HostCell | undefined {
  const cell = notebook.widgets.find(each => each.contains(output));
  if (!cell) return undefined;
  const { id, sharedModel } = cell.model;
  return {
    recall: view => steps.get(id, view),
    remember: (view, text) => steps.set(id, view, text),
    holds: query => withCellSteps(sharedModel.getSource(), query, []) !== undefined,
    update(query, newSteps) {
      const source = withCellSteps(sharedModel.getSource(), query, newSteps);
      if (source === undefined)
        return void Notification.warning('The cell has been edited since it ran.', {
          autoClose: 5000
        });
      sharedModel.setSource(source);
      void NotebookActions.runCells(notebook, [cell], sessionContext);
    }
  };
}
