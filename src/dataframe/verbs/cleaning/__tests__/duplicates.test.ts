import { table } from '../../__tests__/table';

const { rows } = table(`id,shop,time,x
1,b,9:30,0.0
2,a,,1.5
3,c,10:00,
4,a,,1.5
5,b,09:30,-0.0
6,,11:00,
7,b,9:30,2.5
8,,12:00,3.5
`);

test.each([
  ['duplicates shop', '1|5|7|2|4|6|8'],
  ['duplicates time', '1|5|7|2|4'],
  ['duplicates x', '1|5|2|4|3|6'],
  ['duplicates shop:x', '1|5|2|4'],
  ['sort id desc | duplicates shop time', '7|5|1|4|2'],
  ['duplicates shop | tail 3', '4|6|8']
])('%s', async (steps, ids) => expect(await rows(`${steps} | select id`)).toBe(`id|${ids}`));

test.each([
  ['duplicates', 'id,shop,time,x'],
  ['head 0 | duplicates shop', 'id,shop,time,x'],
  ['select shop x | rename x row | duplicates', 'shop,row|b,0.0|b,0.0|a,1.5|a,1.5']
])('%s', async (steps, expected) => expect(await rows(steps)).toBe(expected));
