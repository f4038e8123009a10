import type { DataFrame } from '../../dataframe';

/** Latin letters that Unicode does not take apart into a plain letter and an accent. */
const PLAIN_LETTERS: Readonly<Record<string, string>> = {
  ß: 'ss',
  æ: 'ae',
  œ: 'oe',
  ø: 'o',
  đ: 'd',
  ð: 'd',
  þ: 'th',
  ħ: 'h',
  ı: 'i',
  ł: 'l'
};

/** The places between words in orderID, q1Sales and HTTPServer. There is none in H2O or IDs. */
const CAMEL_CASE =
  /(?=\p{Lu})(?<=\p{Ll}\d*)|(?<=[\p{Lu}\d])(?=\p{Lu}\p{Ll})(?!(?<=\p{Lu})\p{Lu}s(?!\p{Ll}))/gu;

function snakeCase(name: string): string {
  const words = name
    .normalize()
    // In other scripts a mark may be a vowel, or make another letter.
    .replace(/[\p{sc=Latin}\p{N}µ]\p{M}*/gu, letter =>
      letter.normalize('NFKD').replace(/\p{M}/gu, '')
    )
    .replace(/(?<=\p{L})['’](?=\p{L})/gu, '')
    .replace(/[%％]/g, ' percent ')
    .replace(CAMEL_CASE, ' ')
    .toLowerCase()
    .replace(/[^\0-\x7f]/g, letter => PLAIN_LETTERS[letter] ?? letter)
    .match(/[\p{L}\p{N}][\p{L}\p{N}\p{M}]*/gu);
  return words?.join('_').replace(/^\p{N}/u, 'x$&') ?? 'x';
}

/** The frame with its names in lower snake case. A repeated one gets `_2`, `_3` and so on. */
export function cleanNames(frame: DataFrame): DataFrame {
  const wanted = frame.columns.map(column => snakeCase(column.name));
  // A number is skipped if it would take the name of another column.
  const taken = new Set(wanted);
  const lastNumbers = new Map<string, number>();
  return frame.withNames(
    wanted.map(name => {
      let number = (lastNumbers.get(name) ?? 0) + 1;
      while (number > 1 && taken.has(`${name}_${number}`)) number++;
      lastNumbers.set(name, number);
      return number > 1 ? `${name}_${number}` : name;
    })
  );
}
