import type { CellReading, Keep } from '../../layout/cell';
import { isValidNpi } from '../../npi';
import { type Expr, literal } from '../../sql/expr';
import { choose, concat, translate } from '../../sql/functions';
import { STATES } from './states';
import { isOneOf } from './text';

type Text = Expr<'text'>;

const reading = (value: Text, problem: string): CellReading => ({ value, problem: literal('text', problem) });

/** Without separators, the apostrophe that marks text in a spreadsheet, or the `.0` of a column taken for numbers. */
const bare = (text: Text): Text => text.replacePattern('^(\\d+)\\.00?$', '\\1').replacePattern("^'|[ .\\p{Pd}]", '');

export function readEmail(text: Text): CellReading {
  const address = text.lower().replacePattern('^mailto:|^[^<>@]*<|>$', '');
  const atom = "[\\p{L}\\d!#$%&'*+/=?^_`{|}~-]+";
  const label = '[\\p{L}\\d](?:[\\p{L}\\d-]*[\\p{L}\\d])?';
  return reading(address.extract(`^(${atom}(?:\\.${atom})*@(?:${label}\\.)+\\p{L}{2,})$`), 'not an email address');
}

/** Ten digits. An extension is dropped. */
export function readPhone(text: Text): CellReading {
  const digits = bare(text.replacePattern('(?i)[ ,]*(x|ext\\.?|extension) *\\d+$|[()/]', ''));
  return reading(digits.extract('^(?:\\+?1)?([2-9]\\d{9})$'), 'not a ten-digit North American phone number');
}

/** The states whose ZIP codes start with one zero, and with two. */
const ONE_ZERO = ['AE', 'CT', 'MA', 'ME', 'NH', 'NJ', 'RI', 'VT'];
const TWO_ZEROS = ['PR', 'VI'];

/** `12345` or `12345-6789`. Leading zeros that a spreadsheet dropped come back only where the state calls for them. */
export function readZip(text: Text, state: Text, keep: Keep): CellReading {
  const sent = keep(bare(text));
  const digits = choose('text', [
    [sent.matches('^\\d{5}(\\d{4})?$'), sent],
    [sent.matches('^[1-9]\\d{3}(\\d{4})?$').and(isOneOf(state, ONE_ZERO)), concat('0', sent)],
    [sent.matches('^[1-9]\\d\\d(\\d{4})?$').and(isOneOf(state, TWO_ZEROS)), concat('00', sent)],
  ]);
  const zip = digits.replacePattern('^(\\d{5})(\\d{4})$', '\\1-\\2').replacePattern('-0000$', '');
  return reading(zip.replacePattern('^00000.*', '').nullIf(''), 'not a ZIP code of five or nine digits');
}

const STATE_CODES = Object.fromEntries(Object.entries(STATES).map(([code, name]) => [name.toUpperCase(), code]));

export function stateOf(text: Text): Text {
  const code = text
    .upper()
    .replace('.', '')
    .extract(`^(${Object.keys(STATES).join('|')})$`);
  return code.orElse(translate(text.upper(), STATE_CODES));
}

export const readState = (text: Text): CellReading => reading(stateOf(text), 'not a US state or territory');

/** Nine digits. A short one is never padded: it could be a slip, and would then be somebody else's. */
export function readSsn(text: Text, keep: Keep): CellReading {
  const digits = keep(bare(text).extract('^(\\d{9})$'));
  const isNeverIssued = digits.matches('^(000|666|9)|^...00|0000$');
  return {
    value: digits.onlyIf(isNeverIssued.not()),
    problem: choose('text', [[isNeverIssued, 'an SSN that is never issued']], 'not an SSN of nine digits'),
  };
}

export function readNpi(text: Text, keep: Keep): CellReading {
  const digits = keep(bare(text).extract('^([12]\\d{9})$'));
  return {
    value: digits.onlyIf(isValidNpi(digits)),
    problem: choose('text', [[digits.isNotNull(), 'an NPI whose check digit is wrong']], 'not an NPI of ten digits'),
  };
}
