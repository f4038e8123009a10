import type { DataFrame } from '../../dataframe/dataframe';
import type { Content } from '../../runtime/content';
import { keyValuesOf } from './metadata';
import { asPandasHadIt } from './pandas';
import { refusingWideDecimals } from './wide-decimals';

/** A Parquet file's columns, in the file's order, put right where DuckDB alone would mislead. */
export async function amended(frame: DataFrame, content: Content): Promise<DataFrame> {
  const pandas = (await keyValuesOf(content)).get('pandas');
  return asPandasHadIt(await refusingWideDecimals(frame, content), pandas);
}
