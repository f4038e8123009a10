import type { DataFrame } from '../../dataframe/dataframe';
import type { Content } from '../../runtime/content';
import { keyValuesOf } from './metadata';
import { withPandasMetadata } from './pandas';
import { refusingWideDecimals } from './wide-decimals';
import { withMarks } from './marks';

/**
 * Corrects the columns that DuckDB alone would misread. `frame` has the file's columns, in order.
 */
export async function withCorrections(frame: DataFrame, content: Content): Promise<DataFrame> {
  const metadata = await keyValuesOf(content);
  const exact = await refusingWideDecimals(withMarks(frame, metadata), content);
  return withPandasMetadata(exact, metadata.get('pandas'));
}
