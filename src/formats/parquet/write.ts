import { LiquerError } from '../../base/errors';
import { quoteName, quote } from '../../dialects/duckdb/quoting';
import type { DataFrame } from '../../dataframe/dataframe';
import { madeAsFile } from '../../runtime/files/writing';
import { copyTo } from '../text/lines';
import { isEnum } from '../../plan/enums';
import { MARKS_KEY, serializeMarks } from '../marks';
import { withWholeCounts } from '../../dataframe/verbs/counts';
import type { Column } from '../../plan/column';

export function writeParquet(frame: DataFrame): AsyncGenerator<string | Uint8Array> {
  const withNul = frame.columns.find(({ name }) => name.includes('\0'));
  if (withNul)
    throw new LiquerError(
      `In Parquet, the name ${JSON.stringify(withNul.name)} may not hold a NUL character`
    ).withFinding({ code: 'unwritable-name', column: withNul.name });
  const seen = new Set<string>();
  const clash = frame.columns.find(
    ({ name }) => seen.has(name.toLowerCase()) || !seen.add(name.toLowerCase())
  );
  if (clash)
    throw new LiquerError(
      `In Parquet, "${clash.name}" needs a name that differs from the others by more than case`
    ).withFinding({ code: 'unwritable-name', column: clash.name });
  return madeAsFile(async file => {
    const rows = await withWholeCounts(frame);
    const metadata = await metadataOption(rows.columns);
    // Intervals are written as text. Parquet's own are never negative and have whole milliseconds,
    // Polars refuses a file with one, and pandas gives its bytes.
    const values = rows.columns.map(
      ({ name, sql }, index) =>
        `c${index}${sql === 'INTERVAL' ? '::VARCHAR' : ''} AS ${quoteName(name)}`
    );
    await copyTo(file, rows, values.join(', '), `FORMAT parquet${metadata}`);
  });
}

async function metadataOption(columns: readonly Column[]): Promise<string> {
  const marks = serializeMarks(columns);
  if (!marks) return '';
  const needsSchema = columns.some(column => column.perSecond || isEnum(column.sql));
  const schema = needsSchema && (await import('./arrow-schema')).arrowSchemaOf(columns);
  return `, KV_METADATA {${MARKS_KEY}: ${quote(marks)}${schema ? `, 'ARROW:schema': ${quote(schema)}` : ''}}`;
}
