// Workbooks that are not xlsx are parsed by SheetJS, on a thread that can be stopped at any moment.
import fs from 'node:fs';
import path from 'node:path';
import { Worker } from 'node:worker_threads';
import { messageOf } from '../../base/errors';
import { Content } from '../../runtime/content';
import { scratchPath } from '../../runtime/files/scratch';
import { currentScope, untilAborted } from '../../runtime/scope';
import { LIB_FOLDER } from '../columns/wasm';
import type { Workbook } from './book';
import { unreadable } from './zip';

export interface ConversionJob {
  readonly file: string;
  readonly isHtml: boolean;
  /** The file for the sheets' XML. Without one, the sheets are only listed. */
  readonly output?: string;
}

export interface ConvertedBook extends Pick<Workbook, 'sheets' | 'is1904'> {
  readonly formats: readonly string[];
  /** Where each sheet's XML starts in the output, and where the last one ends. */
  readonly offsets: readonly number[];
}

export async function openWithSheetJs(
  content: Content,
  { isHtml = false, listsOnly }: { isHtml?: boolean; listsOnly: boolean }
): Promise<Workbook> {
  const output = Content.fromScratchFile(scratchPath(), content.name);
  const job: ConversionJob = {
    file: content.path(),
    isHtml,
    output: listsOnly ? undefined : output.path()
  };
  const worker = new Worker(path.join(LIB_FOLDER, 'formats/xlsx/thread.js'), {
    execArgv: [],
    workerData: job
  });
  const reply = new Promise<ConvertedBook>((resolve, reject) => {
    worker.once('message', resolve);
    worker.on('error', error => reject(unreadable(content, messageOf(error))));
  });
  const { sheets, is1904, formats, offsets } = await untilAborted(
    reply,
    currentScope().signal
  ).finally(() => void worker.terminate());
  return {
    sheets,
    is1904,
    keepsCarriageReturns: true,
    isUntyped: isHtml,
    numberFormats: async () => formats,
    sharedStrings: () => [],
    async *sheet(index) {
      const [start, end] = [offsets[index], offsets[index + 1] - 1];
      yield* fs.createReadStream(output.path(), { start, end, highWaterMark: 1 << 20 });
    }
  };
}
