// Runs the readers of many text files, and scans their rows as one table.
import { setImmediate as pause } from 'node:timers/promises';
import type { DataFrame } from '../../dataframe/dataframe';
import type { ReadOptions } from '../../dataframe/read-options';
import type { Content } from '../../runtime/content';
import { versionOfStat } from '../../runtime/files/versions';
import { HeldLog, type Log } from '../../runtime/log';
import { currentScope, withScope } from '../../runtime/scope';
import { FileBatch, ReadAlone, type WaitingFile } from '../columns/batch';
import { ScanFaults, scanFiles, type ScanResult, type TextFile } from '../columns/load';
import { CannotReuse } from '../columns/reuse';
import { readDataFrame } from '../read';
import { recordOf, reusable, type EarlierScan, type KnownFile, type ScanRecord } from './earlier';
import { reportOnce } from './messages';

/** The longest that opening files holds up the event loop. */
const MAX_BUSY_MS = 15;

interface Request {
  readonly name: string;
  readonly format?: string;
  readonly options: ReadOptions;
}

interface Scanned {
  /** Its `FILE_NUMBER` counts the files that are not among the `others`. */
  readonly scan?: ScanResult;
  readonly record?: ScanRecord;
  /** The positions of the files that cannot join the scan. */
  readonly others: readonly number[];
}

/** One file's reader, which waits for the scan. */
class Reader {
  readonly log = new HeldLog();
  /** The file's version when it was opened. */
  private version = '';
  private result?: Promise<DataFrame>;
  private waiting?: WaitingFile;
  /** How many of its pieces the reader has been told of, in any scan so far. */
  private confirmed = 0;

  constructor(
    readonly content: Content,
    private readonly batch: FileBatch
  ) {}

  /** Gives whether the file joins the scan. */
  async open({ format, options }: Request): Promise<boolean> {
    const { content, batch, log } = this;
    const read = (): Promise<DataFrame> =>
      (this.result = withScope({ onProgress: undefined }, () =>
        readDataFrame(content, format, options, log, batch)
      ));
    try {
      this.waiting = await content.withHeldHead(batch.headBuffer, () => {
        this.version = versionOfStat(content.stat());
        return batch.untilAdded(read);
      });
    } catch (error) {
      if (!(error instanceof ReadAlone)) throw error;
    }
    return this.waiting !== undefined;
  }

  /** The file for one more scan. Another file's fault may have ended the last. */
  get file(): TextFile {
    const { file } = this.waiting!;
    let seen = 0;
    return {
      ...file,
      confirm: notes => {
        if (++seen <= this.confirmed) return;
        this.confirmed = seen;
        file.confirm(notes);
      }
    };
  }

  /** Throws the reader's error, unless it has another way to read the file. */
  async retry(fault: unknown): Promise<void> {
    this.confirmed = 0;
    this.waiting = await this.batch.untilAdded(() => (this.waiting!.reject(fault), this.result!));
  }

  /** Let the reader report on its lines, and check that the file has not changed. */
  async finish(table: DataFrame): Promise<KnownFile> {
    const { head, nonDataTexts } = this.waiting!.file;
    this.waiting!.resolve(table);
    await this.result;
    const { name } = this.content;
    const { version, log } = this;
    return { name, version, head, texts: [...(nonDataTexts?.() ?? [])], messages: log.entries };
  }

  /** After a failed scan: throws if the cause is that the file changed. */
  async checkUnchanged(cause: unknown): Promise<void> {
    if (versionOfStat(this.content.stat()) !== this.version) await this.retry(cause);
  }
}

/** Scan the files that can share a scan. What has not changed is taken from an `earlier` one. */
export async function scanTogether(
  contents: readonly Content[],
  request: Request,
  log: Log,
  earlier?: EarlierScan
): Promise<Scanned> {
  const { signal, onProgress } = currentScope();
  const { known, reused, format } = (earlier && reusable(earlier, contents)) ?? {};
  const batch = new FileBatch(format);
  const members: (Reader | KnownFile)[] = [];
  const others: number[] = [];
  let pausedAt = 0;
  for (const [done, content] of contents.entries()) {
    if (Date.now() - pausedAt > MAX_BUSY_MS) {
      onProgress?.({ done, total: contents.length, message: 'Reading files' });
      await pause();
      signal?.throwIfAborted();
      pausedAt = Date.now();
    }
    const member = known?.get(done) ?? new Reader(content, batch);
    if (!(member instanceof Reader) || (await member.open(request))) members.push(member);
    else others.push(done);
  }
  if (members.length === 0) return { others };
  if (reused && others.length > 0) return scanTogether(contents, request, log);

  for (;;) {
    const typing = new HeldLog();
    const files = members.map(member =>
      member instanceof Reader
        ? member.file
        : { head: member.head, nonDataTexts: () => member.texts }
    );
    let scan;
    try {
      const settings = { ...request, format: batch.format!, numbersFiles: true };
      scan = await scanFiles({ ...settings, files, reused }, typing);
    } catch (error) {
      if (error instanceof CannotReuse) return scanTogether(contents, request, log);
      if (!(error instanceof ScanFaults)) {
        for (const member of members)
          if (member instanceof Reader) await member.checkUnchanged(error);
        throw error;
      }
      for (const [file, fault] of error.faults) await (members[file] as Reader).retry(fault);
      continue;
    }
    const finished: KnownFile[] = [];
    for (const member of members)
      finished.push(member instanceof Reader ? await member.finish(scan.frame) : member);
    reportOnce(
      finished.map(file => file.messages),
      log
    );
    typing.passTo(log);
    return { scan, record: recordOf(batch.format!, finished, scan), others };
  }
}
