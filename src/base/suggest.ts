/** The candidate that a misspelt name most likely meant, if any is close. */
export function nearest(name: string, candidates: Iterable<string>): string | undefined {
  const typed = name.toLowerCase().slice(0, 200);
  let best: string | undefined;
  // A candidate may be one edit away for every three letters typed, and always at least one.
  let bestCost = Math.max(1, Math.floor(typed.length / 3)) + 1;
  for (const candidate of candidates) {
    const known = candidate.toLowerCase().slice(0, 200);
    const extendsTyped = typed.length > 2 && known.startsWith(typed);
    // A name that starts with what was typed ranks between one edit and two.
    const cost = Math.min(editDistance(typed, known), extendsTyped ? 1.5 : Infinity);
    if (cost < bestCost) [best, bestCost] = [candidate, cost];
  }
  return best;
}

/** ` Did you mean "x"?`, or nothing. */
export function didYouMean(name: string, candidates: Iterable<string>): string {
  const match = nearest(name, candidates);
  return match === undefined ? '' : ` Did you mean "${match}"?`;
}

// Levenshtein distance, except that swapping two neighbouring letters counts as one edit.
function editDistance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const replace = rows[i - 1][j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1);
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      const swap = swapped ? rows[i - 2][j - 2] + 1 : Infinity;
      row.push(Math.min(rows[i - 1][j] + 1, row[j - 1] + 1, replace, swap));
    }
    rows.push(row);
  }
  return rows[a.length][b.length];
}

const MAX_NAMES_LISTED = 12;

/** The first few names for a message, and an ellipsis if there are more. */
export function firstNames(names: readonly string[]): string {
  return (
    names.slice(0, MAX_NAMES_LISTED).join(', ') + (names.length > MAX_NAMES_LISTED ? ', …' : '')
  );
}
