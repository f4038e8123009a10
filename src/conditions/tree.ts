import type { BranchNode } from '../engine/engine';
import { actionText } from '../query/tree';
import type { ConditionsDatabase } from './database';

/** The explorer's tree: purposes, their versions, and each version's tables. */
export async function children(
  database: ConditionsDatabase,
  [purpose, version]: string[]
): Promise<BranchNode[]> {
  const records = await database.records();
  if (purpose === undefined)
    return records.all.purposes.map(({ name, comment }) => ({ label: name, detail: comment }));
  if (version === undefined) {
    const { pid } = records.byName('purposes', purpose);
    return records.all.versions
      .filter(row => row.pid === pid)
      .map(({ major, minor, comment }) => ({ label: `v${major}_${minor}`, detail: comment }));
  }
  return records.members('tablelists', records.version(purpose, version).row.lid).map(tid => {
    const { name } = records.byId('tables', tid);
    return { label: name, query: actionText('conditions_history', purpose, version, name) };
  });
}
