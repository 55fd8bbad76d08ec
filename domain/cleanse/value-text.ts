import { Expr } from '../sql/expr';
import { cast } from '../sql/fragments';
import { concat } from '../sql/functions';

/** A value as the same text on every engine. They print money with different numbers of places, so it gets two. */
export function valueAsText(value: Expr): Expr<'text'> {
  const text = new Expr('text', cast(value.fragment, 'text'));
  if (value.kind !== 'money') return text;
  return concat(text.replacePattern('^(-?\\d+)$', '\\1.'), '00').extract('^(-?\\d+\\.\\d\\d)');
}

/** A JSON object of the values that are not NULL. */
export function jsonObject(values: Readonly<Record<string, Expr>>): Expr<'text'> {
  const members = Object.entries(values).map(([name, value]) => {
    const text = valueAsText(value);
    // Cleansed text has no control characters, so these two are all that need an escape.
    const escaped = value.kind === 'text' ? text.replace('\\', '\\\\').replace('"', '\\"') : text;
    const quote = value.kind === 'integer' || value.kind === 'boolean' ? '' : '"';
    return concat(`,"${name}":${quote}`, escaped, quote).orElse('');
  });
  return concat('{', concat('', ...members).substring(2), '}');
}
