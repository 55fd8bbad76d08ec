import type { CellReading } from '../../layout/cell';
import { type Condition, type Expr, literal } from '../../sql/expr';
import { choose, rawSql } from '../../sql/functions';

type Text = Expr<'text'>;

const INVISIBLE = '\\x{1B}\\[[\\d;]*m|[\\p{Cf}\\x{0}-\\x{8}\\x{E}-\\x{1F}\\x{7F}-\\x{9F}]';
/** The replacement character, or UTF-8 that was read as Windows-1252 and saved again. */
const GARBLED = '\\x{FFFD}|[ÃÂ][\\x{A1}-\\x{BF}]|Ã[‘’“”‰‡šœ]|â€';

const PLAIN = String.fromCharCode(...Array.from({ length: 94 }, (_, index) => 0x21 + index));
const FULL_WIDTH = PLAIN.replace(/./g, (character) => String.fromCharCode(character.charCodeAt(0) + 0xfee0));

/**
 * One spelling for what looks alike: accents composed, and no full-width letters or digits. It is for the reader,
 * which is DuckDB whichever engine runs the rules.
 */
export function inOneSpelling(raw: Text): Text {
  const respelled = rawSql('text')`translate(nfc_normalize(${raw}), ${FULL_WIDTH}, ${PLAIN})`;
  return choose('text', [[rawSql('boolean')`strlen(${raw}) > length(${raw})`, respelled]], raw);
}

/** What every cell goes through first: no invisible characters, single spaces, none at the ends. */
export function tidied(raw: Text): Text {
  const cleared = raw.replacePattern(INVISIBLE, '').replacePattern('[\\s\\x{B}\\p{Z}]+', ' ');
  return choose('text', [[raw.matches('[^ -~]|  '), cleared]], raw)
    .trim()
    .nullIf('');
}

/** In any letter case. It is a pattern, since DuckDB would plan a join for each list of five words or more. */
export function isOneOf(text: Text, words: readonly string[]): Condition {
  if (words.length === 0) return literal('boolean', false);
  return text.matches(`(?i)^(?:${words.map((word) => word.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')).join('|')})$`);
}

const GARBLED_PROBLEM = literal('text', 'letters were lost in an earlier change of encoding');

export function readText(text: Text): CellReading {
  return { value: text.onlyIf(text.matches(GARBLED).not()), problem: GARBLED_PROBLEM };
}

/** Keeps letters, digits and the given marks. Typographic apostrophes and dashes become plain ones. */
function readKeeping(text: Text, marks: string, firstMarks: string, nothingLeft: string): CellReading {
  const kept = text
    .replacePattern('(?i)</?[a-z]+ ?/?>|&nbsp;', ' ')
    .replacePattern('[‘’ʼ´`]', "'")
    .replacePattern('\\p{Pd}', '-')
    .replacePattern(marks.includes('/') ? '[_|;]' : '[_|;/&]', ' ')
    .replacePattern(`[^\\p{L}\\p{M}\\d ${marks}-]`, '')
    .replacePattern(`^[^\\p{L}\\d${firstMarks}]+|[ ,-]+$`, '')
    .replacePattern('  +', ' ');
  // Dropping the marks from N??ez would make another name of it.
  const isGarbled = text.matches(`${GARBLED}|[A-Za-z]\\?+[A-Za-z]`);
  return {
    value: choose(
      'text',
      [
        [text.matches('^[A-Za-z\\d][A-Za-z\\d ]*$'), text],
        [isGarbled, null],
      ],
      kept.nullIf(''),
    ),
    problem: choose('text', [[isGarbled, GARBLED_PROBLEM]], nothingLeft),
  };
}

export const readName = (text: Text): CellReading =>
  readKeeping(text.replacePattern("^'(.*)'$", '\\1'), "'.,", '', 'not a name');

export const readAddress = (text: Text): CellReading => readKeeping(text, "'.,#/&", '#', 'not an address');

export function readId(text: Text): CellReading {
  return {
    value: text.onlyIf(text.matches('^\\d([.,]\\d+)?[eE]\\+\\d+$|^\\d+\\.0$').not()),
    problem: literal('text', 'an id that was saved as a number, so digits may have been lost'),
  };
}
