import { workspace } from '../../../__tests__/workspace';

/** Runs steps on a file. `rows` gives the result as CSV with `|` between its lines. */
export function table(data: string, name = 't.csv', others = {}) {
  const space = workspace({ [name]: data, ...others });
  const query = (steps?: string) => `from ${name}${steps ? ` | ${steps}` : ''}`;
  return {
    ...space,
    frame: (steps?: string) => space.value(query(steps)),
    rows: async (steps: string) => (await space.text(query(steps))).trimEnd().replaceAll('\n', '|')
  };
}
