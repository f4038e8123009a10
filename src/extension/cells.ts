import { NotebookActions, type NotebookPanel } from '@jupyterlab/notebook';
import { cellSource } from '../query/editing/spelling';

/** Put a query in a code cell below the active one, or in the active one if that is empty. */
export function insertQuery({ content: notebook }: NotebookPanel, query: string): void {
  const active = notebook.activeCell?.model;
  if (active?.type !== 'code' || active.sharedModel.getSource() !== '')
    NotebookActions.insertBelow(notebook);
  if (notebook.activeCell!.model.type !== 'code') NotebookActions.changeCellType(notebook, 'code');
  notebook.activeCell!.model.sharedModel.setSource(cellSource(query));
  void notebook.scrollToItem(notebook.activeCellIndex).catch(() => undefined);
}
