import { gzipSync } from 'node:zlib';
import { Content } from '../../runtime/content';
import { HeldLog } from '../../runtime/log';
import { readDataFrame } from '../read';

const ROWS = 130_000;
/** It reaches far past the block in which it starts. */
const LONG = 'word\n'.repeat(600_000);

/** About 8 MB, so that the scan starts well before the unpacking ends. The last `x` is a float. */
function lines(spell: (id: number, x: number, note: string) => string): string {
  const all = Array.from({ length: ROWS }, (_, id) =>
    spell(id, id === ROWS - 1 ? 0.5 : id % 7, id === 90_000 ? LONG : `é😀, and then\nline ${id}`)
  );
  return `${all.join('\n')}\n`;
}

const CSV = `id,x,note\n${lines((id, x, note) => `${id},${x},"${note}"`)}`;
const packed = (text: string | Buffer): Buffer => gzipSync(text, { level: 1 });
const read = (bytes: Buffer, name: string, log = new HeldLog()): ReturnType<typeof readDataFrame> =>
  readDataFrame(Content.fromBytes(bytes, name), undefined, {}, log);

describe('a file that is scanned while it is unpacked or decoded', () => {
  test.each([
    ['a.csv.gz', () => packed(CSV)],
    ['a.jsonl.gz', () => packed(lines((id, x, note) => JSON.stringify({ id, x, note })))],
    ['utf-16.csv.gz', () => packed(Buffer.from(`\ufeff${CSV}`, 'utf16le').swap16())]
  ])('%s has every row, in order', async (name, bytes) => {
    const frame = await read(bytes(), name);
    expect(frame.columns.map(column => column.type)).toEqual(['integer', 'float', 'text']);
    const rows = await frame.rows();
    expect(rows).toHaveLength(ROWS);
    const odd = rows.filter((row, id) => row.id !== id || row.note !== `é😀, and then\nline ${id}`);
    expect(odd).toEqual([{ id: 90_000, x: 90_000 % 7, note: LONG }]);
    expect(rows.at(-1)!.x).toBe(0.5);
  });

  test('names the line of a bad row, unless the file is damaged too', async () => {
    const bytes = packed(CSV.replace('\n50000,', '\n1,2,3,'));
    await expect(read(bytes, 'a.csv.gz')).rejects.toThrow('a.csv.gz, line 100002: 5 fields');
    await expect(read(bytes.subarray(0, -20), 'a.csv.gz')).rejects.toThrow('cut short');
  });
});
