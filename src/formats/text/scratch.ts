import fs from 'node:fs/promises';
import os from 'node:os';
import { LiquerError, messageOf } from '../../base/errors';
import { Content } from '../../runtime/content';
import { scratchPath } from '../../runtime/files/scratch';
import { writeStream, type Writable } from '../../runtime/files/writing';
import { noteOutsideHeap } from '../../runtime/garbage';

/** Write data to a scratch file, which messages will call `name`. */
export async function toScratch(name: string, data: Writable): Promise<Content> {
  const content = Content.fromScratchFile(scratchPath(), name);
  await fillScratch(content, () => writeStream(content.path(), data));
  return content;
}

/** Have `write` fill a scratch file. If it fails, the file is deleted. */
export async function fillScratch(content: Content, write: () => Promise<void>): Promise<void> {
  const file = content.path();
  try {
    await write();
  } catch (error) {
    await fs.rm(file, { force: true });
    if ((error as NodeJS.ErrnoException).syscall !== 'write') throw error;
    throw new LiquerError(`Cannot copy ${content.name} to ${os.tmpdir()}: ${messageOf(error)}`, {
      cause: error
    });
  }
  noteOutsideHeap(content.size);
}
