// Advice for someone who types a step's name from SQL, pandas, dplyr or JavaScript.
import { adviceForSynonym } from '../../query/step-synonyms';

/**
 * @internal No step writes a file: a query only reads, so that it is safe to run again and to
 * serve.
 */
export const HOW_TO_SAVE =
  "To write a file, use the download button under the result, result.save('out.csv') in Python, await lq.save(result, 'out.csv') in TypeScript, or liquer eval -o.";

/** @internal A sentence to append to "Unknown command", if another tool has a step of this name. */
export function adviceForStep(name: string): string | undefined {
  if (/^(save|write|export|savefig|(to|write)_(csv|excel|xlsx|parquet))$/.test(name))
    return ` ${HOW_TO_SAVE}`;
  const ours = adviceForSynonym(name);
  return ours && ` Write ${ours}.`;
}
