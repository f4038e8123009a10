import { FakeKernel, settled } from './fake-kernel';

const ask = (kernel, query, options?) => kernel.client.request('run', { query }, options);

test('requests share one comm, and each gets its own reply in any order', async () => {
  const kernel = new FakeKernel();
  const replies = Promise.all([ask(kernel, 'a'), ask(kernel, 'b')]);
  await settled();
  expect(kernel.sent.map(({ type }) => type)).toEqual(['comm_open', 'comm_msg', 'comm_msg']);
  kernel.emit({ id: kernel.waiting[0].id, result: 'for another' }, { comm: 'other' });
  kernel.waiting
    .toReversed()
    .forEach(({ id, params }) => kernel.emit({ id, result: params.query }));
  expect(await replies).toEqual(['a', 'b']);
});

test('progress, chunks and events arrive before the reply, and a failure keeps its place', async () => {
  const kernel = new FakeKernel();
  const seen = [];
  const note = item => void seen.push(item);
  kernel.client.events.connect((_, event) => note(event));
  const reply = ask(kernel, 'a', { onProgress: note, onChunk: note });
  await settled();
  const [{ id }] = kernel.waiting;
  const failure = { message: 'No', position: { offset: 2, length: 1 } };
  kernel.emit({ id, progress: { done: 1 } });
  kernel.emit({ id, chunk: true }, { buffers: [Uint8Array.of(7)] });
  kernel.emit({ event: 'variables' });
  kernel.emit({ id, error: failure });
  await expect(reply).rejects.toMatchObject({ message: 'No', failure });
  expect(seen).toEqual([{ done: 1 }, Uint8Array.of(7), 'variables']);
});

test('an aborted request is cancelled in the kernel, or never sent', async () => {
  const kernel = new FakeKernel();
  const controller = new AbortController();
  const reply = ask(kernel, 'a', controller);
  await settled();
  const [{ id }] = kernel.waiting;
  controller.abort(new Error('stop'));
  await expect(reply).rejects.toThrow('stop');
  await expect(ask(kernel, 'b', controller)).rejects.toThrow('stop');
  expect(kernel.sent.at(-1).data).toEqual({ id, cancel: true });
});

test.each([
  ['restarted', kernel => kernel.statusChanged.emit('autorestarting')],
  ['died', kernel => kernel.statusChanged.emit('dead')],
  ['was shut down', kernel => kernel.disposed.emit()]
])('when the kernel %s, requests fail and the next opens a new comm', async (what, happen) => {
  const kernel = new FakeKernel();
  const onReset = jest.fn();
  kernel.client.reset.connect(onReset);
  const reply = ask(kernel, 'a');
  await settled();
  happen(kernel);
  await expect(reply).rejects.toThrow(`The kernel ${what}.`);
  void ask(kernel, 'b');
  await settled();
  expect(kernel.sent.filter(({ type }) => type === 'comm_open')).toHaveLength(2);
  expect(onReset).toHaveBeenCalledTimes(1);
});
