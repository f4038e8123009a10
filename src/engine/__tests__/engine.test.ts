import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { html, QueryError } from '../..';
import { workspace } from '../../__tests__/workspace';

function greeter(files = {}) {
  const space = workspace(files);
  const { engine } = space;
  engine.firstCommand(function hello() {
    return 'Hello';
  });
  engine.command(function greet(greeting, who = 'world') {
    return `${greeting}, ${who}!`;
  });
  engine.firstCommand(function value(number = 0) {
    return number;
  });
  engine.command(function add(left, right = 1) {
    return left + right;
  });
  return space;
}

describe('arguments', () => {
  test('names, defaults and types come from the function', async () => {
    const { value, engine } = greeter();
    expect(await value('hello/greet')).toBe('Hello, world!');
    expect(await value('hello/greet-everybody')).toBe('Hello, everybody!');
    expect(await value('value-~1.5/add')).toBe(-0.5);
    expect(engine.commands().find(command => command.name === 'greet').arguments).toMatchObject([
      { name: 'who', type: 'str', optional: true, default: 'world' }
    ]);
  });

  test('rest parameters, booleans and dates convert by type', async () => {
    const { engine, value } = workspace();
    engine.firstCommand((day, ...flags) => [day.toISOString(), flags], {
      name: 'f',
      args: { day: 'date', flags: 'bool' }
    });
    expect(await value('f-2024~_02~_29-Y-no-TRUE')).toEqual([
      '2024-02-29T00:00:00.000Z',
      [true, false, true]
    ]);
    await expect(value('f-2024~_02~_29-maybe')).rejects.toThrow('must be yes or no');
    await expect(value('f-2023~_02~_29')).rejects.toThrow('must be a date');
    await expect(value('f')).rejects.toThrow('needs the argument "day"');
  });

  test('a fault is reported at its action', async () => {
    const { value } = greeter();
    const error = await value('hello/greet-a-b').catch(caught => caught);
    expect(error).toBeInstanceOf(QueryError);
    expect(error).toMatchObject({ query: 'hello/greet-a-b', position: { offset: 6, length: 9 } });
    await expect(value('hello/gret')).rejects.toThrow(
      'Unknown command "gret". Did you mean "greet"?'
    );
    await expect(value('value-1/add-~X~/nosuch~E')).rejects.toMatchObject({
      position: { offset: 16 }
    });
  });

  test('a link continues from the input, unless it starts with a slash', async () => {
    const { value } = greeter();
    expect(await value('value-1/add-~X~add-2~E')).toBe(4);
    expect(await value('value-1/add-~X~/value-2~E')).toBe(3);
    expect(await value('value-5/add-~X~add-2~E')).toBe(12);
  });

  test('named extras go to the last command, and are not cached under the query', async () => {
    const { engine, value } = greeter();
    expect((await engine.evaluate('hello/greet/a.txt', { extras: { who: 'you' } })).get()).toBe(
      'Hello, you!'
    );
    expect(await value('hello/greet')).toBe('Hello, world!');
    await expect(engine.evaluate('hello/greet', { extras: { whom: 'x' } })).rejects.toThrow(
      'Did you mean "who"'
    );
  });
});

test('namespaces are searched in order, then the root', async () => {
  const { engine, value } = greeter();
  engine.firstCommand(() => 'Salut', { name: 'hello', ns: 'fr' });
  engine.firstCommand(() => 'Hallo', { name: 'hello', ns: 'de' });
  expect(await value('ns-de-fr/hello/greet')).toBe('Hallo, world!');
  expect(await value('hello')).toBe('Hello');
  await expect(value('root_key')).rejects.toThrow('put ns-meta/ before it');
});

test('state carries variables, the log and sources', async () => {
  const { engine } = greeter({ 'a.txt': 'A' });
  engine.command(async function note(state, context) {
    context.warn(`after ${state.query}`);
    return state.withVar('seen', (await context.evaluate('fetch_utf8-a.txt')).get());
  });
  expect((await engine.evaluate('let-a-1/hello/note/x.txt')).metadata).toMatchObject({
    status: 'ready',
    type_identifier: 'text',
    filename: 'x.txt',
    vars: { a: '1', seen: 'A' },
    sources: ['a.txt'],
    direct_subqueries: [{ query: 'fetch_utf8-a.txt' }],
    log: [{ kind: 'warning', message: 'after let-a-1/hello' }]
  });
});

describe('the cache', () => {
  function counting(options = {}, files = {}) {
    const space = greeter(files);
    const runs = { count: 0 };
    space.engine.command(async input => (runs.count++, await sleep(5), input), {
      name: 'tick',
      ...options
    });
    return { ...space, runs };
  }

  test('keeps every prefix, and shares a run in flight', async () => {
    const { value, runs } = counting();
    await Promise.all([value('hello/tick/greet-a'), value('hello/tick/greet-b')]);
    await value('hello/tick');
    expect(runs.count).toBe(1);
  });

  test('keeps nothing from a volatile command on', async () => {
    const { value, runs } = counting({ volatile: true });
    await Promise.all([value('hello/tick/greet'), value('hello/tick/greet')]);
    await value('hello/tick/greet');
    expect(runs.count).toBe(3);
  });

  test('follows files, also through a sub-query and at the same size', async () => {
    const { engine, value, write, at } = workspace({ 'a.txt': '0' });
    engine.firstCommand(async () => (await engine.evaluate('fetch_utf8-a.txt')).get(), {
      name: 'indirect'
    });
    for (const text of ['1', '2', '3']) {
      write('a.txt', text);
      expect(await value('indirect')).toBe(text);
    }
    fs.rmSync(at('a.txt'));
    await expect(value('indirect')).rejects.toThrow('No file "a.txt"');
  });

  test('follows commands and variables', async () => {
    const { engine, value } = greeter();
    await value('hello/greet');
    engine.firstCommand(() => 'Hi', { name: 'hello' });
    expect(await value('hello/greet')).toBe('Hi, world!');
    expect(await value('state_variable-x')).toBeNull();
    engine.vars.x = 1;
    expect(await value('state_variable-x')).toBe(1);
  });

  test('is not changed by whoever changes a result', async () => {
    const { engine, value } = workspace();
    engine.firstCommand(() => [{ n: 1 }], { name: 'list' });
    engine.command(list => (list[0].n++, list), { name: 'bump' });
    (await value('list')).pop();
    await value('list/bump');
    expect(await value('list')).toEqual([{ n: 1 }]);
  });

  test('does not keep a result that survived a failed sub-query', async () => {
    const { engine, value, write } = workspace();
    engine.firstCommand(context => context.evaluateTemplate('$fetch_utf8-late.txt$'), {
      name: 'page'
    });
    expect(await value('page')).toContain('No file');
    write('late.txt', 'here');
    expect(await value('page')).toBe('here');
  });
});

test('a cycle and endless nesting are errors', async () => {
  const { engine, value } = workspace();
  engine.firstCommand(context => context.evaluate('pong'), { name: 'ping' });
  engine.firstCommand(context => context.evaluate('ping'), { name: 'pong' });
  engine.firstCommand((context, n = 0) => context.evaluate(`deep-${n + 1}`), { name: 'deep' });
  const results = await Promise.allSettled([value('ping'), value('pong')]);
  expect(results.map(result => result.reason.message)).toEqual([
    expect.stringContaining('Cycle'),
    expect.stringContaining('Cycle')
  ]);
  await expect(value('deep')).rejects.toThrow('nested more than 64 deep');
});

test('shared work stops only when the last of those waiting has cancelled', async () => {
  const { engine } = workspace();
  let signal;
  engine.firstCommand(context => new Promise(() => (signal = context.signal)), { name: 'stuck' });
  const [first, second] = [new AbortController(), new AbortController()];
  const results = [first, second].map(({ signal }) =>
    engine.evaluate('stuck', { signal }).catch(error => error.name)
  );
  await sleep(20);
  first.abort();
  expect([await results[0], signal.aborted]).toEqual(['AbortError', false]);
  second.abort();
  expect([await results[1], signal.aborted]).toEqual(['AbortError', true]);
});

test('a background job reports status and progress, and saves its result', async () => {
  const { engine, value, at } = greeter();
  let finish;
  engine.firstCommand(
    context => (context.progress(1, 2, 'half'), new Promise(resolve => (finish = resolve))),
    { name: 'slow' }
  );
  const job = engine.submit('slow/out.txt', { key: 'saved/a.txt' });
  expect(job.status).toBe('submitted');
  await sleep(20);
  expect(await value('queries_status')).toMatchObject([
    { query: 'slow/out.txt', status: 'evaluation', progress: [{ step: 1, total_steps: 2 }] }
  ]);
  finish('done');
  await job.result;
  expect([job.status, fs.readFileSync(at('saved/a.txt'), 'utf8')]).toEqual(['ready', 'done']);

  const failing = engine.submit('nosuch');
  await expect(failing.result).rejects.toThrow();
  expect(failing).toMatchObject({ status: 'error', message: expect.stringContaining('nosuch') });
  await engine.evaluateAndSave('hello/greet/hi.json');
  expect(fs.readFileSync(at('hi.json'), 'utf8')).toBe('"Hello, world!"');
});

test('a state type without serialization works inside a query', async () => {
  class Handle {
    constructor(public name) {}
  }
  const { engine, value, text } = workspace();
  engine.registerStateType({ identifier: 'handle', matches: item => item instanceof Handle });
  engine.firstCommand(() => new Handle('x'), { name: 'open' });
  engine.command(handle => handle.name, { name: 'name', input: 'handle' });
  expect(await value('open/name')).toBe('x');
  await expect(text('open')).rejects.toThrow('A value of type handle cannot be written out');
  await expect(value('let-a-b/name')).rejects.toThrow('needs a value of type handle');
});

describe('templates', () => {
  test('text is escaped, and markup is not', async () => {
    const { engine, text } = greeter();
    engine.command(input => html`<b>${input}</b>`, { name: 'bold' });
    expect(await engine.evaluateTemplate('$hello/greet-<i>$ $hello/greet-<i>/bold$')).toBe(
      'Hello, &lt;i&gt;! <b>Hello, &lt;i&gt;!</b>'
    );
    expect(await engine.evaluateTemplate('$hello/greet-<i>/filename-a.html$')).toBe('Hello, <i>!');
    expect(await text('hello/greet-<i>/a.html')).toContain('Hello, &lt;i&gt;!');
    expect(await engine.evaluateTemplate('$hello/greet-*a*$', { format: 'md' })).toBe(
      'Hello, \\*a\\*\\!'
    );
  });

  test.each([
    ['$5 or $10', '$5 or $10'],
    ['$1.50-$2.50 and $hello$', '$1.50-$2.50 and Hello'],
    ['5$/kg, 6$/kg', '5$/kg, 6$/kg'],
    ['$$hello$$ $hello$$hello$', '$hello$ HelloHello']
  ])('%s', async (template, expected) => {
    expect(await greeter().engine.evaluateTemplate(template)).toBe(expected);
  });

  test('a failed hole shows its cause; a repeated one runs once; delimiters can be chosen', async () => {
    const { engine } = greeter();
    let runs = 0;
    engine.firstCommand(() => ++runs, { name: 'next', volatile: true });
    expect(await engine.evaluateTemplate('a $hello/Greet$ b')).toMatch(
      /^a <code.*Expected a command name.*<\/code> b$/
    );
    expect(
      await engine.evaluateTemplate('{{ next }} {{next}} $x$', { prefix: '{{', suffix: '}}' })
    ).toBe('1 1 $x$');
  });
});

test('an error names only the innermost sub-query, and keeps its finding', async () => {
  const { engine } = workspace();
  engine.firstCommand(() => engine.evaluate('head'), { name: 'inner' });
  engine.firstCommand(() => engine.evaluate('inner'), { name: 'outer' });
  const lead = 'head needs a value of type dataframe, but got nothing. Start with';
  await expect(engine.evaluate('outer')).rejects.toMatchObject({
    reason: `${lead} df_from-FILE.\nIn the sub-query head`,
    finding: { code: 'wrong-input' }
  });
  await expect(engine.evaluate('outer | count')).rejects.toMatchObject({
    reason: `${lead} from FILE.\nIn the sub-query head`
  });
});
