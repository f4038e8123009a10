// Keeps a step on hundreds of columns from giving hundreds of warnings.
import { firstNames } from '../base/suggest';
import { HeldLog, replay, type Log } from '../runtime/log';

const MAX_OF_ONE_CODE = 20;

/** Run `work`, and pass on its first warnings of each code. One more warning stands for the rest. */
export async function withFewWarnings<T>(log: Log, work: (log: Log) => Promise<T>): Promise<T> {
  const held = new HeldLog();
  const result = await work(held);
  const columnsByCode = new Map<string, (string | undefined)[]>();
  const shown = held.entries.filter(({ kind, finding }) => {
    if (kind === 'info') return true;
    if (!columnsByCode.has(finding.code)) columnsByCode.set(finding.code, []);
    return columnsByCode.get(finding.code)!.push(finding.column) <= MAX_OF_ONE_CODE;
  });
  for (const entry of shown) {
    replay([entry], log);
    const { code = '' } = entry.finding ?? {};
    const rest = columnsByCode.get(code)?.slice(MAX_OF_ONE_CODE) ?? [];
    if (rest.length === 0 || entry !== shown.findLast(({ finding }) => finding?.code === code))
      continue;
    const names = rest.flatMap(name => (name === undefined ? [] : `"${name}"`));
    const listed = firstNames(names);
    log.warn(`There are ${rest.length} more warning(s) like this${listed && `, for ${listed}`}.`, {
      code
    });
  }
  return result;
}
