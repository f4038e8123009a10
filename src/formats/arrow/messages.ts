// Finds the encapsulated messages of Arrow's IPC streaming format and IPC file format. Numbered
// fields are those of Message.fbs and File.fbs.
import { cutShort, DecodeError, UnsupportedError } from '../packing/errors';
import { FlatTable } from './flatbuffer';
import type { ArrowInput } from './input';

const MAGIC = 'ARROW1';
/** The continuation marker, 0xFFFFFFFF, before a message's length. Old writers leave it out. */
const CONTINUATION = -1;
const HEADER_TYPES = [undefined, 'schema', 'dictionary', 'batch'] as const;
/** The size of the footer's Block struct, which starts with a message's offset. */
const BLOCK_BYTES = 24;

export interface Message {
  readonly kind: (typeof HEADER_TYPES)[number];
  readonly header: FlatTable;
  /** The MetadataVersion: 3 for V4, and 4 for V5. */
  readonly version: number;
  /** Where its body lies. */
  readonly start: number;
  readonly end: number;
}

/** The schema, and then dictionaries and batches, each dictionary before the batches that use it. */
export async function* messagesOf(input: ArrowInput): AsyncGenerator<Message> {
  const head = (await input.read(0, Math.min(input.size, MAGIC.length))).toString('latin1');
  if (head.startsWith('FEA1'))
    throw new UnsupportedError('it is in the first version of Feather. Save it in version 2.');
  if (head === MAGIC) return yield* fromFooter(input);
  // The end-of-stream marker is optional.
  for (let at = 0, message; at < input.size && (message = await messageAt(input, at));) {
    yield message;
    at = message.end;
  }
}

/** The file format. Footer's fields: 0 version, 1 schema, 2 dictionaries, 3 recordBatches. */
async function* fromFooter(input: ArrowInput): AsyncGenerator<Message> {
  const end = input.size - 4 - MAGIC.length;
  const tail = await input.read(end, 4 + MAGIC.length);
  if (tail.toString('latin1', 4) !== MAGIC) throw new DecodeError('its end is missing');
  const length = tail.readInt32LE(0);
  const footer = FlatTable.root(await input.read(end - length, length));
  const header = footer.table(1);
  if (!header) return;
  yield { kind: 'schema', header, version: footer.number(0, 2), start: 0, end: 0 };
  for (const at of [2, 3].flatMap(field => footer.numbers(field, 8, BLOCK_BYTES))) {
    const message = await messageAt(input, at);
    if (!message) throw new DecodeError('a batch is missing');
    yield message;
  }
}

/**
 * Undefined at the end-of-stream marker. Fields: 0 version, 1 header's type, 2 header, 3
 * bodyLength.
 */
async function messageAt(input: ArrowInput, at: number): Promise<Message | undefined> {
  const next = async (): Promise<number> => (await input.read((at += 4) - 4, 4)).readInt32LE(0);
  let length = await next();
  if (length === CONTINUATION) length = await next();
  if (length === 0) return undefined;
  const message = FlatTable.root(await input.read(at, length));
  const [header, start] = [message.table(2), at + length];
  const end = start + message.number(3, 8);
  if (!header || end < start) throw new DecodeError('a header is damaged');
  if (end > input.size) throw cutShort();
  return {
    kind: HEADER_TYPES[message.number(1, 1)],
    header,
    version: message.number(0, 2),
    start,
    end
  };
}
