// Reads a Parquet file's footer without a statement, for folders of many small files. A footer is a
// FileMetaData of parquet.thrift (apache/parquet-format), in Thrift's compact protocol.
import type { Content } from '../../runtime/content';
import { Encoded, type Struct } from '../columns/thrift';
import { bytesAt } from '../packing/input';

export const [SCHEMA, ROW_GROUPS, KEY_VALUE_METADATA] = [2, 4, 5];
const ENCRYPTION_ALGORITHM = 8;
const [TRUE, FALSE, BYTE, I64, DOUBLE, BINARY, LIST, STRUCT] = [1, 2, 3, 6, 7, 8, 9, 12];

/** A struct's values by field number. */
export type Fields = Struct & Readonly<Record<number, Encoded | undefined>>;

// These throw at bytes that are not what they should be.
export const fieldsOf = ({ bytes, start }: Encoded): Fields =>
  new ThriftReader(bytes, start).fields();
export const itemsOf = ({ bytes, start }: Encoded): Encoded[] =>
  new ThriftReader(bytes, start).items();
/** It must not be negative. */
export const integerOf = ({ bytes, start }: Encoded): number =>
  Math.floor(new ThriftReader(bytes, start).varint() / 2);

/** A file's footer, and the offset at which it starts. `read` gives a range of the file. */
export function footerOf(
  size: number,
  read: (start: number, length: number) => Buffer
): { footer: Fields; start: number } {
  const end = read(size - 8, 8);
  const start = size - 8 - end.readUInt32LE();
  if (start < 4 || end.toString('latin1', 4) !== 'PAR1') throw new RangeError('It has no footer');
  return { footer: new ThriftReader(read(start, size - 8 - start), 0).fields(), start };
}

/** Text that is equal for files with the same schema and notes on it. */
export function signatureOf(footer: Fields): string | undefined {
  if (footer[ENCRYPTION_ALGORITHM]) return undefined;
  const [schema, notes = ''] = [footer[SCHEMA], footer[KEY_VALUE_METADATA]].map(field =>
    field?.bytes.toString('latin1', field.start, field.end)
  );
  // pandas notes each file's count of rows, in its own entry and again inside Arrow's. The rest
  // of its entry says all that Arrow's does.
  const pandas = /\{"index_columns".*"pandas_version"/s.exec(notes)?.[0];
  return schema && schema + (pandas?.replace(/"name": null, "start"[^}]*/, '') ?? notes);
}

/** The `signatureOf` a file. Undefined for a bad footer. */
export function layoutSignature(content: Content): string | undefined {
  try {
    return signatureOf(
      footerOf(content.size, (...range) => bytesAt(content.path(), ...range)).footer
    );
  } catch {
    return undefined;
  }
}

/** Finds where values end, without decoding them. It throws at the end of the bytes. */
class ThriftReader {
  constructor(
    private readonly bytes: Buffer,
    private at: number
  ) {}

  fields(): Fields {
    const found: Record<number, Encoded> = [];
    for (let id = 0, header; (header = this.byte()) !== 0;) {
      id = header >> 4 ? id + (header >> 4) : this.varint() / 2;
      const [start, type] = [this.at, header & 15];
      if (type !== TRUE && type !== FALSE) this.skip(type);
      found[id] = new Encoded(type, this.bytes, start, this.at);
    }
    return found;
  }

  items(): Encoded[] {
    const header = this.byte();
    const found = [];
    for (let left = header >> 4 < 15 ? header >> 4 : this.varint(); left > 0; left--) {
      const start = this.at;
      this.skip(header & 15);
      found.push(new Encoded(header & 15, this.bytes, start, this.at));
    }
    return found;
  }

  private skip(type: number): void {
    if (type <= BYTE) this.byte();
    else if (type <= I64) this.varint();
    else if (type === DOUBLE) this.at += 8;
    else if (type === BINARY) {
      const length = this.varint();
      this.at += length;
    } else if (type === STRUCT) {
      for (let header; (header = this.byte()) !== 0;) {
        if (header >> 4 === 0) this.varint();
        if ((header & 15) > FALSE) this.skip(header & 15);
      }
    } else if (type === LIST) {
      const header = this.byte();
      for (let left = header >> 4 < 15 ? header >> 4 : this.varint(); left > 0; left--)
        this.skip(header & 15);
    } else throw new RangeError('No Parquet footer has this type');
    if (this.at > this.bytes.length) throw new RangeError('The footer is cut short');
  }

  private byte(): number {
    if (this.at >= this.bytes.length) throw new RangeError('The footer is cut short');
    return this.bytes[this.at++];
  }

  varint(): number {
    let [value, scale, byte] = [0, 1, 128];
    for (; byte >= 128; scale *= 128) value += ((byte = this.byte()) & 127) * scale;
    return value;
  }
}
