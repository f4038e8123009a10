import type { Engine } from '../../engine/engine';
import { CommandContext, currentContext } from '../../engine/evaluation/context';
import { findingOfEntry, type LogEntry } from '../../engine/state/metadata';
import type { State } from '../../engine/state/state';
import { TO_CONSOLE, type Log } from '../../runtime/log';

/** Runs the sub-queries that read many files, and merges a warning that several of them give. */
export class FileQueries {
  /** By the key that `hold` gives each warning, and then by file. */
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

  /**
   * Log each held warning once. A lazy folder may be read after its query has ended, and then they
   * go to the console.
   */
  report(): void {
    const log: Log = currentContext() ?? TO_CONSOLE;
    const firsts = [...this.warnings.values()].map(byFile => {
      const [file] = [...byFile.keys()].sort();
      return { file, entry: byFile.get(file)!, others: byFile.size - 1 };
    });
    // Files are read side by side, so their warnings arrive in any order.
    firsts.sort((a, b) => Number(a.file > b.file) - Number(a.file < b.file));
    for (const { entry, others } of firsts) {
      const more = ` The same goes for ${others} more file${others === 1 ? '' : 's'}.`;
      const isRepeated = others > 0 && entry.file !== undefined;
      log.warn(entry.message + (isRepeated ? more : ''), findingOfEntry(entry));
    }
    this.warnings.clear();
  }

  private hold(file: string, entry: LogEntry): void {
    // `entry.file` may go on with a sheet or an archive's member. The rest of the message counts
    // too, since the merged warning claims that its lines and values hold for every file.
    const wordsAfterName = entry.message.slice(entry.file?.startsWith(file) ? file.length : 0);
    const key = JSON.stringify([entry.code, entry.column, wordsAfterName]);
    this.warnings.set(key, (this.warnings.get(key) ?? new Map()).set(file, entry));
  }
}
