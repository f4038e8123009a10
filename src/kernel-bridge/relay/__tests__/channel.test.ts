import { LiquerError } from '../../../base/errors';
import { Channel } from '../channel';

test.each([
  ['Bad line', { code: 'invalid-json', options: ['bad=skip'] }],
  ['Words of its own', { code: 'invalid' }]
])('a Python command that fails with "%s" has the finding %j', async (error, finding) => {
  const channel = new Channel(() => undefined);
  const called = channel.call('command', {});
  await channel.serve({ id: 1, method: 'evaluate', params: {}, within: 1 }, () => {
    throw new LiquerError('Bad line').withFinding({ code: 'invalid-json', options: ['bad=skip'] });
  });
  channel.receive({ answers: 1, error, isWorded: true });
  await expect(called).rejects.toMatchObject({ message: error, finding });
});
