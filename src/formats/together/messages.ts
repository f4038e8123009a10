import type { HeldEntry, Log } from '../../runtime/log';
import { replay } from '../../runtime/log';

/** Log what many files' readers said, in their order, giving once what several of them say. */
export function reportOnce(
  byFile: readonly (readonly HeldEntry[])[],
  log: Log,
  noun = 'file'
): void {
  const merged = new Map<string, { first: HeldEntry; files: Set<number> }>();
  byFile.forEach((entries, file) => {
    for (const entry of entries) {
      const { kind, message, finding } = entry;
      // The rest of the message counts too, since the merged one claims that its lines and values
      // hold for every file.
      const wordsAfterName = message.slice(finding?.file?.length ?? 0);
      const key = JSON.stringify([kind, finding?.code, finding?.column, wordsAfterName]);
      if (!merged.has(key)) merged.set(key, { first: entry, files: new Set() });
      merged.get(key)!.files.add(file);
    }
  });
  const entries = [...merged.values()].map(({ first, files }) => {
    const others = files.size - 1;
    const more = ` The same goes for ${others} more ${noun}${others === 1 ? '' : 's'}.`;
    return others > 0 && first.finding?.file ? { ...first, message: first.message + more } : first;
  });
  replay(entries, log);
}
