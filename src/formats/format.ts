import type { DataFrame } from '../dataframe/dataframe';
import type { ReadOptions } from '../dataframe/read-options';
import type { Content } from '../runtime/content';
import type { Writable } from '../runtime/files/writing';
import type { Log } from '../runtime/log';
import type { FileBatch } from './columns/batch';

/** One of a file's tables. The reading option `option`, with `name` as its value, picks it. */
export interface TableChoice {
  readonly name: string;
  readonly option: 'sheet' | 'table';
  /** A sheet that its workbook does not show. */
  readonly isHidden?: boolean;
}

/** A file inside another. */
export interface Member {
  readonly name: string;
  /** The unpacked size that the archive claims, or 0 if it is unknown. */
  readonly size: number;
  readonly packedSize: number;
  /** For a link: the name of the member whose bytes it gives, or empty if that is not known. */
  readonly target?: string;
  /**
   * The unpacked bytes, with their checksum verified. `onRead` gets the count of packed bytes read.
   */
  pieces(onRead?: (done: number) => void): AsyncIterable<Buffer>;
}

/**
 * A file format for tables. Every description is loaded at start-up, and by the build,
 * so `read` and `write` import their code when they are called.
 */
export interface Format {
  /** Its name in prose. */
  readonly label: string;
  /** In lower case, without the dot. The first is the usual one, which menus offer. */
  readonly extensions: readonly string[];
  readonly mimetype: string;
  /** First bytes, in hexadecimal, that settle a file's format whatever its name says. */
  readonly signature?: string;
  /** Set to false to leave a format that has a writer out of the Download menu. */
  readonly isOfferedForDownload?: boolean;
  /** Whether `read` takes a batch, in which many files are one scan. It then gives the rows of all. */
  readonly joinsBatches?: boolean;
  /** Whether `read` leaves the option `names` to its caller, as no other option or guess needs them. */
  readonly isNamedAfterwards?: boolean;
  /** `content` is already unpacked, if it was compressed or in an archive. */
  read?(content: Content, options: ReadOptions, log: Log, batch?: FileBatch): Promise<DataFrame>;
  /** For a format that holds several tables. */
  tables?(content: Content, log: Log): Promise<TableChoice[]>;
  /** An archive has this in place of `read`. One of its files is then read, in that file's format. */
  members?(content: Content): Promise<Member[]>;
  /** Paths of other files that are part of this one's content whenever they exist. */
  companions?(content: Content): string[];
  write?(frame: DataFrame): Promise<Writable>;
}
