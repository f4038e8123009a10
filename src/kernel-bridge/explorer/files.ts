import path from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import type { Engine } from '../../engine/engine';
import { listTables } from '../../formats/read';
import type { Input, TableName } from '../../protocol/comm';
import { actionText } from '../../query/tree';
import type { Content } from '../../runtime/content';
import { currentScope } from '../../runtime/scope';

const POLL_MS = 500;
/** A closed browser tab never cancels its watch, so each ends by itself after this long. */
const WATCH_MS = 600_000;

export async function tablesIn(engine: Engine, file: string): Promise<TableName[]> {
  return listTables((await engine.evaluate(actionText('fetch', file))).data as Content);
}

/** Waits for one of the inputs to change, and gives its name. Null if none did for a long time. */
export async function firstChange(
  { dependencies }: Engine,
  inputs: readonly Input[]
): Promise<string | null> {
  const { signal } = currentScope();
  for (const end = Date.now() + WATCH_MS; Date.now() < end;) {
    const started = performance.now();
    for (const input of inputs)
      if (!(await dependencies.areCurrent([input]))) return path.basename(input.id);
    // Polling takes at most a twentieth of the time, however many files a folder has.
    const pause = Math.max(POLL_MS, 20 * (performance.now() - started));
    await delay(pause, undefined, { signal, ref: false });
  }
  return null;
}
