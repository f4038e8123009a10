const MAX_UNDO_STEPS = 100;

/** The query that was last run, and those before and after it. */
export class UndoHistory {
  private done: string[] = [];
  private undone: string[] = [];

  constructor(public current = '') {}

  get canUndo(): boolean {
    return this.done.length > 0;
  }

  get canRedo(): boolean {
    return this.undone.length > 0;
  }

  push(query: string): void {
    if (query === this.current) return;
    this.done = [...this.done, this.current].slice(-MAX_UNDO_STEPS);
    this.undone = [];
    this.current = query;
  }

  undo(): string {
    this.undone.push(this.current);
    return (this.current = this.done.pop()!);
  }

  redo(): string {
    this.done.push(this.current);
    return (this.current = this.undone.pop()!);
  }

  /** A copy, with each query passed through `change`. */
  map(change: (query: string) => string = query => query): UndoHistory {
    return Object.assign(new UndoHistory(change(this.current)), {
      done: this.done.map(change),
      undone: this.undone.map(change)
    });
  }
}
