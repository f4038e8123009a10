import { NotebookActions } from '@jupyterlab/notebook';
import type { IStateDB } from '@jupyterlab/statedb';

const KEY = 'jupyterlab-liquer:inline-tables';
const MAX_TABLES = 200;

interface Entry {
  readonly cell: string;
  readonly view: string;
  readonly query: string;
}

/** The queries that clicks have built on inline tables. They are kept in the workspace, not the notebook. */
export class TableSteps {
  private entries: Promise<Entry[]>;

  constructor(private readonly state: IStateDB | null) {
    const saved = state?.fetch(KEY) as Promise<{ tables: Entry[] } | undefined> | undefined;
    this.entries = Promise.resolve(saved).then(
      found => found?.tables ?? [],
      () => []
    );
    // Running a cell forgets its steps. A cached result has the same view id, so they would
    // otherwise be put back on the new output.
    NotebookActions.executionScheduled.connect((_, { cell }) =>
      this.replace(entry => entry.cell === cell.model.id)
    );
  }

  async get(cell: string, view: string): Promise<string | undefined> {
    return (await this.entries).find(entry => entry.cell === cell && entry.view === view)?.query;
  }

  set(cell: string, view: string, query: string | undefined): void {
    this.replace(
      entry => entry.cell === cell && entry.view === view,
      query === undefined ? [] : [{ cell, view, query }]
    );
  }

  private replace(isOld: (entry: Entry) => boolean, added: Entry[] = []): void {
    this.entries = this.entries.then(entries => {
      if (added.length === 0 && !entries.some(isOld)) return entries;
      const tables = [...added, ...entries.filter(entry => !isOld(entry))].slice(0, MAX_TABLES);
      void this.state?.save(KEY, { version: 1, tables: tables.map(entry => ({ ...entry })) });
      return tables;
    });
  }
}
