import { closest, distance } from 'fastest-levenshtein';

/** The candidate that `word` most likely stands for, or nothing where none is close. */
export function nearestMatch(word: string, candidates: readonly string[]): string | undefined {
  if (candidates.length === 0) return undefined;
  const lowered = candidates.map((candidate) => candidate.toLowerCase());
  const best = closest(word.toLowerCase(), lowered);
  const isClose = distance(word.toLowerCase(), best) <= Math.max(2, word.length / 2);
  return isClose ? candidates[lowered.indexOf(best)] : undefined;
}

export function unknownName(what: string, name: string, known: readonly string[]): string {
  const nearest = nearestMatch(name, known);
  const hint = nearest ? `Did you mean "${nearest}"?` : `Known: ${known.join(', ') || 'none'}.`;
  return `There is no ${what} "${name}". ${hint}`;
}
