// Long plans run in parts, and those that are too large are refused. scripts/faults/memory.js has
// the cases that need a process with little memory.
import { DataFrame } from '../..';
import { withCostlySteps } from '../costly-steps';
import { execute } from '../database';
import { DatabaseError } from '../database-errors';
import { table } from '../verbs/__tests__/table';

const DATA = 'a,k\n3,x\n1,y\n2,x\n';
const times = (count: number, steps: string) => Array(count).fill(steps).join(' | ');
const tooLarge = (words: RegExp) => ({
  message: expect.stringMatching(words),
  finding: { code: 'plan-too-large' }
});

test('a chain that is too deep for one statement runs in several', async () => {
  const { rows } = table(DATA);
  expect(await rows(times(300, 'derive a = a + 1'))).toBe('a,k|303,x|301,y|302,x');
});

test('many windows in a row keep their values and order', async () => {
  const { rows } = table(DATA);
  expect(await rows(`sort a | ${times(40, 'derive a = max(a) + 1 by k')}`)).toBe(
    'a,k|41,y|43,x|43,x'
  );
});

test('a plan that doubles, or grows without end, is refused', async () => {
  const start = await DataFrame.from({ a: [1] });
  const double = async () => {
    for (let frame = start; ;) frame = await frame.concat(frame);
  };
  await expect(double()).rejects.toMatchObject(tooLarge(/over 20,000 operations/));
  let deep = start;
  for (let depth = 0; depth < 1990; depth++) deep = deep.slice(0, 5);
  expect(() => {
    for (let frame = deep; ;) frame = frame.slice(0, 5);
  }).toThrow(/over 2,000 operations in a row/);
  expect(await deep.rows()).toEqual([{ a: 1 }]);
});

test('SQL that doubles is refused', async () => {
  const { frame } = table(DATA);
  const links = (link: (n: number) => string) =>
    Array.from({ length: 18 }, (_, n) => link(n)).join(', ');
  const tables = (hint: string) =>
    `with t0 as (from input), ${links(n => `t${n + 1} as ${hint} (from t${n} union from t${n})`)} from t18`;
  for (const sql of [
    `select 1 as a0, ${links(n => `a${n} + a${n} as a${n + 1}`)}`,
    tables('not materialized')
  ])
    await expect(frame(`sql ${sql}`)).rejects.toMatchObject(tooLarge(/at most 100,000 parts/));
  expect(await (await frame(`sql ${tables('')}`)).count()).toBe(3);
});

test('views that multiply are refused', async () => {
  const union = (name: string) => Array(40).fill(`from ${name}`).join(' union all ');
  const sql = `create view a as select 1; create view b as ${union('a')}; ${union('b')}`;
  await expect(table(DATA).frame(`sql ${sql}`)).rejects.toMatchObject(tooLarge(/1000 times/));
});

test('a lack of memory names the steps that hold rows, or else the formulas', async () => {
  const { frame } = table(DATA);
  const messageFor = async (steps: string) =>
    (withCostlySteps(DatabaseError.outOfMemory(), [(await frame(steps)).plan]) as Error).message;
  expect(await messageFor('derive b = a * 2 | sort b | filter a > 1 | distinct k')).toMatch(
    /was reached in one of the steps "sort b", "distinct k"\. Keep fewer/
  );
  expect(await messageFor('derive b = k || k | select b')).toMatch(
    /in the step "derive b = k \|\| k"\./
  );
});

test('an error that only quotes words about memory keeps its message', async () => {
  await expect(execute("SELECT error('Out of Memory Error: allocate')")).rejects.toMatchObject({
    finding: { code: 'database' }
  });
});

test('an abort is heard between lazy steps', async () => {
  const { engine } = table(DATA);
  const controller = new AbortController();
  let ran = 0;
  engine.command(
    (input: unknown) => {
      if (ran++ === 0) setImmediate(() => controller.abort(new Error('stopped')));
      // Longer than the engine goes without a pause.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 60);
      return input;
    },
    { name: 'busy' }
  );
  await expect(
    engine.evaluate(`from t.csv | ${times(20, 'busy')}`, { signal: controller.signal })
  ).rejects.toThrow('stopped');
  expect(ran).toBeLessThan(3);
});
