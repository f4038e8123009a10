// How much memory the process may use. When V8's heap or the machine's memory runs out the process
// is killed, and a notebook's variables with it, so code that gathers a result asks here first.
import os from 'node:os';
import { getHeapStatistics } from 'node:v8';
import { LiquerError } from '../base/errors';
import { collectGarbage } from './garbage';

/** V8 counts its young generation in the heap's limit, and gives up well before the rest is full. */
const MAX_HEAP_SHARE = 0.75;
const MAX_MACHINE_SHARE = 0.9;
/** After a collection, this much of those shares must do, or the next would follow at once. */
const SHARE_AFTER_COLLECTION = 0.9;
/** A smaller result is never refused, however much else the process holds. */
export const MIN_CHECKED_BYTES = 1 << 24;

let machineBytes: number | undefined;

/** The machine's memory in bytes, or that of the container if it is less (cgroup v1 or v2). */
export function machineMemory(): number {
  return (machineBytes ??= Math.min(os.totalmem(), process.constrainedMemory() || Infinity));
}

function hasRoom(inHeap: number, outside: number, share: number): boolean {
  const heap = getHeapStatistics();
  return (
    heap.used_heap_size + inHeap < share * MAX_HEAP_SHARE * heap.heap_size_limit &&
    process.memoryUsage.rss() + inHeap + outside < share * MAX_MACHINE_SHARE * machineMemory()
  );
}

/** Throw unless there is room for this many more bytes in the JavaScript heap, and in buffers. */
export function requireRoom(inHeap = 0, outside = 0): void {
  if (hasRoom(inHeap, outside, 1)) return;
  collectGarbage();
  if (hasRoom(inHeap, outside, SHARE_AFTER_COLLECTION)) return;
  throw new LiquerError(
    'The result is too large to hold in JavaScript. Keep fewer rows or columns, save it to a file, ' +
      'or read it row by row with for await (const row of table).'
  ).withFinding({ code: 'result-too-large' });
}

/** Returns a function to call as a result grows in the heap. It throws when no more would fit. */
export function watchHeap(): () => void {
  let least = Infinity;
  return () => {
    const used = getHeapStatistics().used_heap_size;
    least = Math.min(least, used);
    if (used > least + MIN_CHECKED_BYTES) requireRoom();
  };
}

/** What the process holds besides JavaScript's own values. */
function nativeBytes(): number {
  const heap = getHeapStatistics();
  return process.memoryUsage.rss() - heap.total_physical_size - heap.external_memory;
}

/**
 * Returns a function to call now and then while native code runs. It tells whether that code has
 * taken more than `bytes` since the first call, or is about to fill the machine.
 */
export function watchNativeMemory(bytes: number): () => boolean {
  let least = Infinity;
  return () => {
    const used = nativeBytes();
    least = Math.min(least, used);
    const isFull = process.memoryUsage.rss() > MAX_MACHINE_SHARE * machineMemory();
    return used - least > (isFull ? MIN_CHECKED_BYTES : bytes);
  };
}
