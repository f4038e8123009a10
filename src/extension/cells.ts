import { Notification } from '@jupyterlab/apputils';
import { NotebookActions, type NotebookPanel } from '@jupyterlab/notebook';
import type { Widget } from '@lumino/widgets';
import { withCellSteps } from '../query/editing/cell-query';
import { cellSource } from '../query/editing/spelling';
import type { HostCell } from '../widgets/host';
import type { TableSteps } from './table-steps';

/** Put a query in a code cell below the active one, or in the active one if that is empty. */
export function insertQuery({ content: notebook }: NotebookPanel, query: string): void {
  const active = notebook.activeCell?.model;
  if (active?.type !== 'code' || active.sharedModel.getSource() !== '')
    NotebookActions.insertBelow(notebook);
  if (notebook.activeCell!.model.type !== 'code') NotebookActions.changeCellType(notebook, 'code');
  notebook.activeCell!.model.sharedModel.setSource(cellSource(query));
  void notebook.scrollToItem(notebook.activeCellIndex).catch(() => undefined);
}

/** The cell that holds an output. */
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
