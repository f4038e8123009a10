import type { Engine } from '../../engine/engine';
import { CommandContext, currentContext } from '../../engine/evaluation/context';
import type { LogEntry } from '../../engine/state/metadata';
import type { State } from '../../engine/state/state';
import { TO_CONSOLE, type Log } from '../../runtime/log';

/** Runs the queries that read many files, and says once what their warnings say of several. */
export class FileQueries {
  /** By the message without its file's name, and then by file. */
  private readonly warnings = new Map<string, Map<string, LogEntry>>();

  constructor(private readonly engine: Engine) {}

  /** A sub-query of the running command, whose warnings are held until `report`. */
  async evaluate(file: string, query: string): Promise<State> {
    const outer = currentContext();
    const state = await new CommandContext(this.engine, query)
      .evaluate(query)
      .catch((error: unknown) => {
        if (outer) outer.isUncacheable = true;
        throw error;
      });
    const [log, childLog] = [state.record.log, state.record.childLog].map(entries =>
      entries.filter(entry => entry.kind !== 'warning')
    );
    for (const entry of [...state.record.log, ...state.record.childLog])
      if (entry.kind === 'warning') this.hold(file, entry);
    outer?.addChild(state.with({ log, childLog }));
    return state;
  }

  /** Once the query that opened the files has ended, its log takes no more warnings. */
  report(): void {
    const log: Log = currentContext() ?? TO_CONSOLE;
    const firsts = [...this.warnings.values()].map(byFile => {
      const [file] = [...byFile.keys()].sort();
      return { file, entry: byFile.get(file)!, others: byFile.size - 1 };
    });
    // Files are read side by side, so their warnings arrive in any order.
    firsts.sort((a, b) => Number(a.file > b.file) - Number(a.file < b.file));
    for (const { file, entry, others } of firsts) {
      const more = ` The same goes for ${others} more file${others === 1 ? '' : 's'}.`;
      const isRepeated = others > 0 && entry.message.includes(file);
      log.warn(entry.message + (isRepeated ? more : ''), entry.options);
    }
    this.warnings.clear();
  }

  private hold(file: string, entry: LogEntry): void {
    const key = entry.message.replaceAll(file, '\0');
    this.warnings.set(key, (this.warnings.get(key) ?? new Map()).set(file, entry));
  }
}
