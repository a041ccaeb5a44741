/** The fewest insertions, deletions and substitutions that turn one word into another. */
function editDistance(a: string, b: string): number {
  let above = Array.from({ length: b.length + 1 }, (_, k) => k);
  for (let i = 0; i < a.length; i++) {
    const row = [i + 1];
    for (let j = 0; j < b.length; j++)
      row.push(Math.min(above[j + 1] + 1, row[j] + 1, above[j] + Number(a[i] !== b[j])));
    above = row;
  }
  return above[b.length];
}

/** The choice that is `word` itself, or else the only one that differs from it in letter case alone. */
export function sameName(word: string, choices: readonly string[]): string | undefined {
  if (choices.includes(word)) return word;
  const alike = choices.filter((choice) => choice.toLowerCase() === word.toLowerCase());
  return alike.length === 1 ? alike[0] : undefined;
}

/** A remedy for an unknown word: the nearest choice, and then all of them. */
export function suggest(word: string, choices: readonly string[]): string {
  const distances = choices.map((choice) => editDistance(word.slice(0, 100).toLowerCase(), choice.toLowerCase()));
  const nearest = choices[distances.indexOf(Math.min(...distances))];
  const all = `The choices are ${choices.join(', ')}`;
  return choices.length > 1 ? `The nearest name is "${nearest}". ${all}` : `The only choice is ${nearest}`;
}
