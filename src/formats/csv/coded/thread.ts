import { parentPort } from 'node:worker_threads';
import { Scanner, type ScanTask } from './scanner';

parentPort!.once('message', (task: ScanTask) => {
  const scanner = new Scanner(task);
  while (scanner.readBlock());
  const { scanned } = scanner;
  const buffers = scanned.blocks.flatMap(block => block.columns.map(cells => cells.buffer));
  parentPort!.postMessage(scanned, buffers as ArrayBuffer[]);
});
