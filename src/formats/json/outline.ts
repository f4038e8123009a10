// Walks a JSON document without building its values: it checks the syntax, and notes where each
// member lies and what it holds. layouts.ts picks the table from that outline.
import fs from 'node:fs';
import { setImmediate as pause } from 'node:timers/promises';
import { parseLooseJson } from '../../base/json';
import type { Content } from '../../runtime/content';
import { currentScope } from '../../runtime/scope';
import { inMegabytes } from '../first-rows';
import { NotUtf8 } from '../text/encoding';
import {
  JsonFaultError,
  MAX_ROW_BYTES,
  syntaxFault,
  TOO_LONG,
  TOO_WIDE,
  TRAILING_TEXT
} from './faults';
import {
  END_OBJECT,
  needsMoreBytes,
  isValidUtf8,
  newJsonWasm,
  BEGIN_ARRAY,
  BEGIN_OBJECT,
  readWindow,
  STEP_BYTES,
  type Window
} from './wasm';

/** Far more than a table has columns, since the rows may be under just one of them. */
const MAX_MEMBERS = 1e6;

/** The value of a key, or an item of a list. `start` and `end` are offsets in the file. */
export interface Member {
  readonly kind: 'list' | 'object' | 'single';
  readonly start: number;
  readonly end: number;
  /** How many items it has, and how many of those are objects, and lists. */
  readonly items: number;
  readonly objects: number;
  readonly lists: number;
  /** Whether its items are 0, 1, 2…, like pandas' default index. */
  readonly isRangeIndex: boolean;
}

export type Members = ReadonlyMap<string, Member>;

/** Let other work run, and stop if the load was cancelled. */
export async function yieldToEventLoop(): Promise<void> {
  await pause();
  currentScope().signal?.throwIfAborted();
}

/**
 * A cursor that moves through a file with only a window of it in memory. Offsets are in the file.
 */
export class Outliner {
  private readonly wasm = newJsonWasm();
  private readonly file: { descriptor: number; size: number };
  private window: Window = { shift: 0, end: 0, endsFile: false };
  offset: number;
  private pausedAt = 0;

  constructor(
    content: Content,
    start: number,
    private readonly stepBytes = STEP_BYTES
  ) {
    this.file = { size: content.size, descriptor: fs.openSync(content.path(), 'r') };
    this.offset = start;
  }

  close(): void {
    this.wasm.release();
    fs.closeSync(this.file.descriptor);
  }

  /** Go back to a value that was passed, to look inside it. */
  seek(offset: number): void {
    this.offset = this.pausedAt = offset;
    this.load(Math.min(4096, this.stepBytes));
  }

  /** Passes white space. Gives the offset and the byte that follow, if there is one. */
  async peek(): Promise<{ offset: number; byte?: number }> {
    for (let size = Math.min(4096, this.stepBytes); ; size = this.stepBytes) {
      if (this.at >= this.window.end) this.load(size);
      this.offset = this.wasm.exports.skipSpace(this.at) - this.window.shift;
      const { offset, at, window } = this;
      if (at < window.end) return { offset, byte: this.wasm.bytes[at] };
      if (window.endsFile) return { offset };
      await yieldToEventLoop();
    }
  }

  /** The members of the object that starts here. Of a repeated key, the last value counts. */
  async members(): Promise<Members> {
    const { wasm } = this;
    const members = new Map<string, Member>();
    for (this.advance(wasm.exports.enterItems); !wasm.exports.jsonIsClosed.value;) {
      const length = this.advance(wasm.exports.skipKey);
      const key = JSON.parse(this.wasm.text(this.at - length, length)) as string;
      this.advance(wasm.exports.skipColon);
      members.set(key, await this.member());
      if (members.size > MAX_MEMBERS) throw new JsonFaultError({ offset: 0, ...TOO_WIDE });
      this.advance(at => wasm.exports.nextItem(at, END_OBJECT));
      await this.pauseIfDue();
    }
    return members;
  }

  /**
   * The items of the list that starts here, keyed by index. It stops at the first that `wants`
   * refuses, given its index and first byte.
   */
  async items(wants: (place: number, byte?: number) => boolean): Promise<Members> {
    const { wasm } = this;
    const items = new Map<string, Member>();
    for (this.advance(wasm.exports.enterItems); !wasm.exports.jsonIsClosed.value;) {
      if (!wants(items.size, (await this.peek()).byte)) break;
      items.set(String(items.size), await this.member());
      this.advance(at => wasm.exports.nextItem(at, BEGIN_ARRAY + 2));
      await this.pauseIfDue();
    }
    return items;
  }

  async member(): Promise<Member> {
    const { wasm } = this;
    const { offset: start, byte } = await this.peek();
    const kind = byte === BEGIN_ARRAY ? 'list' : byte === BEGIN_OBJECT ? 'object' : 'single';
    wasm.exports.beginMember();
    this.advance(kind === 'single' ? wasm.exports.skipValue : wasm.exports.enterItems);
    while (kind !== 'single' && !wasm.exports.jsonIsClosed.value) {
      // If the window ends inside an item, those before it stay counted, and the next try starts
      // there.
      const isCounted = wasm.exports.countItems(this.at, this.at + this.stepBytes, byte! + 2);
      this.offset = wasm.exports.memberPosition.value - this.window.shift;
      if (!isCounted) this.loadMore(true);
      await this.pauseIfDue();
    }
    return {
      kind,
      start,
      end: this.offset,
      items: wasm.exports.memberItems.value,
      objects: wasm.exports.memberObjects.value,
      lists: wasm.exports.memberLists.value,
      isRangeIndex: wasm.exports.memberIsRangeIndex.value !== 0
    };
  }

  async checkEnd(): Promise<void> {
    if ((await this.peek()).byte === undefined) return;
    throw new JsonFaultError(syntaxFault(this.wasm, this.window, TRAILING_TEXT, this.at));
  }

  /** The JavaScript value of a small member. */
  valueOf({ start, end }: Member): unknown {
    const bytes = Buffer.alloc(end - start);
    fs.readSync(this.file.descriptor, bytes, 0, bytes.length, start);
    return parseLooseJson(bytes.toString());
  }

  private get at(): number {
    return this.offset + this.window.shift;
  }

  /**
   * Runs one step of the parser, again with more bytes if it runs out. Returns the bytes passed.
   */
  private advance(step: (at: number) => number): number {
    let end;
    while ((end = step(this.at)) === 0 || (end >= this.window.end && !this.window.endsFile))
      this.loadMore(end === 0);
    const length = end - this.at;
    this.offset += length;
    return length;
  }

  private loadMore(hasFault: boolean): void {
    const { wasm, offset, window } = this;
    if (hasFault && !needsMoreBytes(wasm, window))
      throw new JsonFaultError(syntaxFault(wasm, window));
    const loadedBytes = window.end - this.at;
    if (loadedBytes >= MAX_ROW_BYTES) throw new JsonFaultError({ offset, ...TOO_LONG });
    this.load(Math.min(MAX_ROW_BYTES, Math.max(this.stepBytes, 4 * loadedBytes)));
  }

  /** The window's memory is freed at once, but stays intact, since nothing else is allocated. */
  private load(size: number): void {
    const { wasm, offset } = this;
    this.window = wasm.withTemporaryMemory(() =>
      readWindow(wasm, this.file, offset, offset + size)
    );
    if (!isValidUtf8(wasm, this.at, this.window)) throw new NotUtf8();
    wasm.exports.beginJson(this.window.end, false);
  }

  /**
   * Pauses after each `STEP_BYTES`. A call counts as 500 bytes, so that many tiny members pause
   * too.
   */
  private async pauseIfDue(): Promise<void> {
    if (this.offset - (this.pausedAt -= 500) < STEP_BYTES) return;
    this.pausedAt = this.offset;
    currentScope().onProgress?.(inMegabytes('Checked', this.offset, this.file.size));
    await yieldToEventLoop();
  }
}
