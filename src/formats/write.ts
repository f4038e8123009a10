import type { Writable } from '../runtime/files/writing';
import { LiquerError } from '../base/errors';
import type { DataFrame } from '../dataframe/dataframe';
import { formatFor, WRITE_EXTENSIONS } from './extensions';

export async function writeDataFrame(frame: DataFrame, format: string): Promise<Writable> {
  const write = formatFor(format)?.write;
  if (write) return write(frame);
  throw new LiquerError(
    `Cannot write a table as "${format}". The formats are ${WRITE_EXTENSIONS.join(', ')}.`
  );
}
