import type { DataFrame } from '../dataframe/dataframe';
import type { ReadOptions } from '../dataframe/read-options';
import type { Content } from '../runtime/content';
import type { Writable } from '../runtime/files';
import type { Log } from '../runtime/log';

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
  /** `content` is already unpacked, if it was gzipped. */
  read?(content: Content, options: ReadOptions, log: Log): Promise<DataFrame>;
  write?(frame: DataFrame): Promise<Writable>;
}
