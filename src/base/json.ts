/** JSON text in which big integers are exact, and maps, sets and bytes keep their contents. */
export function stringifyJson(value: unknown, indent?: number): string {
  // JSON.stringify refuses bigints. They pass through it as marked strings, and are unquoted after.
  let marker: string | undefined;
  const text = JSON.stringify(
    value,
    (_, item: unknown) => {
      if (typeof item === 'bigint') return `${(marker ??= `\0${Math.random()}:`)}${item}`;
      if (item instanceof Map) return Object.fromEntries(item);
      if (item instanceof Set) return [...item];
      return item;
    },
    indent
  );
  if (!marker) return text ?? 'null';
  return text.replace(new RegExp(`"\\\\u0000${marker.slice(1)}(-?\\d+)"`, 'g'), '$1');
}

/** Whether it is an object literal, even one made in another `vm` context such as a cell's. */
export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?[\d.]+(?:[eE][-+]?\d+)?/g;

/** `parseJson` for DuckDB's JSON, which has bare `Infinity` and `NaN`. NaN is missing. */
export function parseLooseJson(text: string): unknown {
  const replacements: Record<string, string> = { Infinity: '1e999', NaN: 'null' };
  return parseJson(
    text.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|(Infinity|NaN)/g, (token, word) =>
      word ? replacements[word] : token
    )
  );
}

/** `JSON.parse`, except that integers past 2^53 become bigints. */
export function parseJson(text: string): unknown {
  const plain: unknown = JSON.parse(text);
  // 2^53 has 16 digits. Larger integers are parsed again as marked strings, which keeps them exact.
  if (!/\d{16}/.test(text)) return plain;
  const marker = `${Math.random()}:`;
  const marked = text.replace(STRING_OR_NUMBER, token =>
    /^-?\d+$/.test(token) && !Number.isSafeInteger(Number(token)) ? `"${marker}${token}"` : token
  );
  return JSON.parse(marked, (_, value: unknown) =>
    typeof value === 'string' && value.startsWith(marker)
      ? BigInt(value.slice(marker.length))
      : value
  );
}
