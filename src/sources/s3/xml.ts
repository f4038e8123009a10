// S3's replies are plain elements of escaped text. Nothing is trimmed or taken for a number.
const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

/** What is inside each element of this name, as XML. */
export function elementsOf(xml: string, name: string): string[] {
  return xml
    .split(`</${name}>`)
    .slice(0, -1)
    .map(before => before.slice(before.lastIndexOf(`<${name}>`) + name.length + 2));
}

export function textIn(xml: string, name: string): string | undefined {
  return elementsOf(xml, name)[0]?.replace(/&(#x?)?(\w+);/g, (whole, mark, rest: string) =>
    mark ? String.fromCodePoint(parseInt(rest, mark === '#' ? 10 : 16)) : (ENTITIES[rest] ?? whole)
  );
}
