import { workspace } from '../../../__tests__/workspace';

const { text } = workspace({ 't.csv': 'id,a_t,b,c_t,x:y,p=q\n1,2,3,4,5,6\n7,,9,10,11,12\n' });

test.each([
  ['select a_t:c_t', 'a_t,b,c_t|2,3,4|,9,10'],
  ['select x:y b:id', 'x:y,b,a_t,id|5,3,2,1|11,9,,7'],
  ['select b * | drop *_t x* | head 0', 'b,id,p=q'],
  ['not_missing * | select id', 'id|1'],
  ['rename key=id b bee p=q r | drop *_t | head 0', 'key,bee,x:y,r'],
  ['pivot b c_t sum id fill=0', 'id,3,9|1,4,0|7,0,10'],
  ['pivot b c_t max id fill=0.5', 'id,3,9|1,4.0,0.5|7,0.5,10.0']
])('%s', async (steps, rows) =>
  expect(await text(`from t.csv | ${steps}`)).toBe(`${rows.replaceAll('|', '\n')}\n`)
);

test.each([
  ['select z*', 'fits "z*"'],
  ['select id:bb', 'No column "bb"'],
  ['rename id', 'needs a name'],
  ['rename id=key', 'NEW=OLD'],
  ['rename id as key', 'NEW=OLD'],
  ['pivot b c_t sum id fill=none', 'cannot fill']
])('%s is refused', (step, reason) => expect(text(`from t.csv | ${step}`)).rejects.toThrow(reason));
