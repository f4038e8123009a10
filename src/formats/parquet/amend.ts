import type { DataFrame } from '../../dataframe/dataframe';
import type { Content } from '../../runtime/content';
import type { Log } from '../../runtime/log';
import { withCategories } from '../arrow/categories';
import { hasNestedDurations } from '../arrow/schema';
import { lossReporter } from '../losses';
import { orderedDictionaries } from './categories';
import { keyValuesOf, leavesOf } from './metadata';
import { columnsWithNanoseconds } from './nanoseconds';
import { withPandasMetadata } from './pandas';
import { refusingWideDecimals } from './wide-decimals';
import { arrowTypesOf, withMarks } from './marks';

/**
 * Corrects the columns that DuckDB alone would misread. `frame` has the file's columns, in order.
 */
export async function withCorrections(
  frame: DataFrame,
  content: Content,
  log: Log
): Promise<DataFrame> {
  const { columns } = frame;
  const report = lossReporter(content.name, log);
  const metadata = await keyValuesOf(content);
  const types = arrowTypesOf(metadata);
  const mayBeInexact = columns.some(({ sql }) => /DOUBLE|TIME/.test(sql));
  const leaves = mayBeInexact ? await leavesOf(content) : [];
  for (const index of await columnsWithNanoseconds(content, leaves, metadata))
    report(columns[index].name, 'nanoseconds-cut');
  for (const [name, type] of types)
    if (hasNestedDurations(type)) report(name, 'duration-unit-lost');
  const ordered = await orderedDictionaries(content, columns, metadata, types);
  const marked = await withCategories(withMarks(frame, metadata, types), ordered, report);
  return withPandasMetadata(refusingWideDecimals(marked, content, leaves), metadata.get('pandas'));
}
