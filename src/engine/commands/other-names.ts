// What people type for a step when they come from SQL, pandas, dplyr or JavaScript.
import { adviceForSynonym } from '../../query/step-synonyms';

/** @internal A query only ever reads, so that it is safe to run again, and to serve. */
export const HOW_TO_SAVE =
  "To write a file, use the download button under the result, result.save('out.csv') in Python, await lq.save(result, 'out.csv') in TypeScript, or liquer eval -o.";

/** @internal */
export function adviceForStep(name: string): string | undefined {
  if (/^(save|write|export|savefig|(to|write)_(csv|excel|xlsx|parquet))$/.test(name))
    return ` ${HOW_TO_SAVE}`;
  const ours = adviceForSynonym(name);
  return ours && ` Write ${ours}.`;
}
