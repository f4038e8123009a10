// Picks values out of small XML documents of a known shape: S3's replies, and a workbook's lists of
// sheets and styles. Nothing is validated, trimmed or taken for a number.

const NAMED_ENTITIES: Readonly<Record<string, string>> = {
  amp: '&',
  lt: '<',
  gt: '>',
  quot: '"',
  apos: "'"
};
const MAX_CODE_POINT = 0x10ffff;
/** A pattern for the optional namespace prefix of a tag's name. */
const PREFIX = '(?:[\\w.-]+:)?';

/** Decodes character references and the predefined entities (XML 1.0 §4.1, §4.6). Others stay. */
function decodeEntities(text: string): string {
  return text.replace(/&(?:#(x[\da-fA-F]+|\d+)|(amp|lt|gt|quot|apos));/g, (whole, digits, name) => {
    if (name) return NAMED_ENTITIES[name];
    // With a zero in front, "x41" reads as hexadecimal and "65" is still decimal.
    const code = Number(`0${digits}`);
    return code <= MAX_CODE_POINT ? String.fromCodePoint(code) : whole;
  });
}

/** The content, as XML, of each element `name`. Its tags must have no prefix and no attributes. */
export function elementsOf(xml: string, name: string): string[] {
  return xml
    .split(`</${name}>`)
    .slice(0, -1)
    .map(before => before.slice(before.lastIndexOf(`<${name}>`) + name.length + 2));
}

/** The decoded text of the first element that `elementsOf` finds. */
export function textIn(xml: string, name: string): string | undefined {
  const [content] = elementsOf(xml, name);
  return content && decodeEntities(content);
}

/**
 * The decoded attributes of each tag `name`; with `parent`, only of those inside the first element
 * of that name. Namespace prefixes are ignored, of tags and attributes alike.
 */
export function attributesOf(
  xml: string,
  name: string,
  parent?: string
): Partial<Record<string, string>>[] {
  const searched = parent
    ? (xml.split(new RegExp(`</?${PREFIX}${parent}(?=[\\s/>])`), 3)[1] ?? '')
    : xml;
  // An empty-element tag, such as `<numFmts count="0"/>`, has no end tag to stop at.
  if (parent && /^[^<>]*\/>/.test(searched)) return [];
  const tags = searched.matchAll(new RegExp(`<${PREFIX}${name}(?=[\\s/>])([^<]*)`, 'g'));
  return Array.from(tags, ([, rest]) =>
    Object.fromEntries(
      Array.from(
        rest.matchAll(/(?<=[\s:])(\w+)\s*=\s*(?:"([^"]*)"|'([^']*)')/g),
        ([, key, double, single]) => [key, decodeEntities(double ?? single)]
      )
    )
  );
}
