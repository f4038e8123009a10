// Tells whether Parquet files are laid out alike, from their footers and without a statement each.
// A footer is a FileMetaData of parquet.thrift (apache/parquet-format), in Thrift's compact protocol.
import type { Content } from '../../runtime/content';
import { bytesAt } from '../packing/input';

const [SCHEMA, KEY_VALUE_METADATA] = [2, 5];
const [TRUE, FALSE, BYTE, I64, DOUBLE, BINARY, LIST, STRUCT] = [1, 2, 3, 6, 7, 8, 9, 12];

/** Text that is equal for files with the same schema and notes on it. Undefined for a bad footer. */
export function layoutSignature(content: Content): string | undefined {
  try {
    const { size } = content;
    const length = bytesAt(content.path(), size - 8, 4).readUInt32LE();
    if (length > size - 12) return undefined;
    const footer = bytesAt(content.path(), size - 8 - length, length);
    const fields = new ThriftSkipper(footer).fields();
    const [schema, notes = ''] = [SCHEMA, KEY_VALUE_METADATA].map(
      id => fields[id] && footer.toString('latin1', ...fields[id])
    );
    // pandas notes each file's count of rows, in its own entry and again inside Arrow's. The rest
    // of its entry says all that Arrow's does.
    const pandas = /\{"index_columns".*"pandas_version"/s.exec(notes)?.[0];
    return schema && schema + (pandas?.replace(/"name": null, "start"[^}]*/, '') ?? notes);
  } catch {
    return undefined;
  }
}

/** Finds where values end, without decoding them. It throws at the end of the bytes. */
class ThriftSkipper {
  private at = 0;

  constructor(private readonly bytes: Buffer) {}

  /** Skips a struct, and gives where each of its fields starts and ends, by number. */
  fields(): [number, number][] {
    const found: [number, number][] = [];
    for (let id = 0, header; (header = this.byte()) !== 0;) {
      id = header >> 4 ? id + (header >> 4) : this.varint() / 2;
      const [start, type] = [this.at, header & 15];
      if (type !== TRUE && type !== FALSE) this.skip(type);
      found[id] = [start, this.at];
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
    } else if (type === STRUCT) this.fields();
    else if (type === LIST) {
      const header = this.byte();
      for (let left = header >> 4 < 15 ? header >> 4 : this.varint(); left > 0; left--) {
        if (this.at >= this.bytes.length) throw new RangeError('The footer is cut short');
        this.skip(header & 15);
      }
    } else throw new RangeError('No Parquet footer has this type');
  }

  private byte(): number {
    return this.bytes.readUInt8(this.at++);
  }

  private varint(): number {
    let [value, scale, byte] = [0, 1, 128];
    for (; byte >= 128; scale *= 128) value += ((byte = this.byte()) & 127) * scale;
    return value;
  }
}
