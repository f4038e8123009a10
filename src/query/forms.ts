// Arguments that come as keywords, each followed by its values, as in `plotly_chart xy a b div`.

/** For each keyword, the roles of its values. A role that ends in `?` is optional. */
export type Forms = Readonly<Record<string, readonly string[]>>;

interface FormUse {
  readonly keyword: string;
  readonly values: string[];
}

/**
 * Group arguments such as `xy, a, b, div` by their keywords. An unknown keyword comes back with no
 * values, and the last one may have too few.
 */
export function groupForms(forms: Forms, texts: readonly string[]): FormUse[] {
  const uses: FormUse[] = [];
  for (const text of texts) {
    const current = uses.at(-1);
    const roles = current && Object.hasOwn(forms, current.keyword) ? forms[current.keyword] : [];
    const taken = current?.values.length ?? 0;
    const fits =
      taken < requiredCount(roles) || (taken < roles.length && !Object.hasOwn(forms, text));
    if (current && fits) current.values.push(text);
    else uses.push({ keyword: text, values: [] });
  }
  return uses;
}

export function requiredCount(roles: readonly string[]): number {
  return roles.filter(role => !role.endsWith('?')).length;
}

/** Such as `bar X Y [SERIES]`. */
export function formUsage(keyword: string, roles: readonly string[]): string {
  return keyword + roles.map(role => ` ${role.toUpperCase().replace(/(.*)\?$/, '[$1]')}`).join('');
}
