import { LiquerError } from '../../base/errors';
import { quoteName } from '../../dialects/duckdb/quoting';
import type { DataFrame } from '../../dataframe/dataframe';
import { madeAsFile } from '../../runtime/files';
import { copyTo } from '../text/lines';

export function writeParquet(frame: DataFrame): AsyncGenerator<string | Uint8Array> {
  const seen = new Set<string>();
  const clash = frame.columns.find(
    ({ name }) => seen.has(name.toLowerCase()) || !seen.add(name.toLowerCase())
  );
  if (clash)
    throw new LiquerError(
      `In Parquet, "${clash.name}" needs a name that differs from the others by more than case`
    );
  const named = frame.columns.map(({ name }, index) => `c${index} AS ${quoteName(name)}`);
  return madeAsFile(
    async file => void (await copyTo(file, frame, named.join(', '), 'FORMAT parquet'))
  );
}
