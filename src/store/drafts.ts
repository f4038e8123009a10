// A draft is a complete, hidden file that becomes a key's data or metadata by a rename.
import fs from 'node:fs';
import { draftPath, writeStream, type Writable } from '../runtime/files/writing';

/** Writes data to a new file, flushes it, and gives its path. */
export type Drafter = (data: Writable) => Promise<string>;

const unfinished = new Set<string>();

function discard(draft: string): void {
  fs.rmSync(draft, { force: true });
  unfinished.delete(draft);
}

const discardAll = (): void => unfinished.forEach(discard);

/** Drafts that `work` does not rename are deleted when it ends, or when the process exits. */
export async function withDrafts(
  folder: string,
  work: (draft: Drafter) => Promise<void>
): Promise<void> {
  await fs.promises.mkdir(folder, { recursive: true });
  const own: string[] = [];
  try {
    await work(async data => {
      const draft = draftPath(folder);
      if (unfinished.size === 0) process.once('exit', discardAll);
      own.push(draft);
      unfinished.add(draft);
      await writeStream(draft, data, true);
      return draft;
    });
  } finally {
    own.forEach(discard);
    if (unfinished.size === 0) process.off('exit', discardAll);
  }
}
