// Chooses each column's type. Every value in the samples must fit it, and whatever may be a code stays text.
import { groupBy } from '../objects';
import type { ColumnType, Survey, SurveyedColumn, TypedColumn, TypedLayout } from './draft';
import { CODE_LENGTHS, countOf, DATE_FORMATS, nullWordsIn, shareOf, type Test } from './profile';

const says = (words: string, pattern: string): boolean => new RegExp(`\\b(${pattern})\\b`).test(words);

const CODES =
  'code|id|zip|npi|tin|ssn|fips|phone|ndc|drg|cpt|hcpcs|icd|loinc|diagnosis|procedure|modifier|type|status|version|indicator|pos';
const AMOUNTS =
  'amount|paid|payments|billed|allowed|charge|cost|copay|coinsurance|deductible|cob|price|fee|premium|outstanding|expense|reimbursement';

const soundsLikeDate = (words: string): boolean => says(words, 'date|dob|dod|dos');
export const soundsLikeAmount = (words: string): boolean =>
  !soundsLikeDate(words) &&
  (says(words, 'amount') || says(words, AMOUNTS)) &&
  !new RegExp(`\\b(${CODES}|count)( \\d+)?$`).test(words);

function numberTypes({ words, profile }: SurveyedColumn): readonly (ColumnType & Test)[] {
  if (/\b(code|indicator)( \d+)?$/.test(words)) return [];
  if (/(^| )(line|sequence|fill|refill)( id)?$|\b(count|days supply|age)\b/.test(words)) return ['integer', 'decimal'];
  if (says(words, 'quantity|units') && !says(words, 'amount|price|cost')) return ['decimal'];
  if (soundsLikeAmount(words)) return ['money', 'decimal', 'float'];
  const isMeasure = !says(words, CODES) && countOf(profile, 'point') > 0 && countOf(profile, 'leadingZero') === 0;
  // 250.00 is also a diagnosis.
  return isMeasure && shareOf(profile, 'icd') < 1 ? ['decimal', 'float'] : [];
}

function dateFormatsOf({ words, profile }: SurveyedColumn): string[] {
  const values = countOf(profile, 'values') - countOf(profile, 'zeros');
  // Eight digits may be an id that only looks like a date.
  const mayBeDigits =
    soundsLikeDate(words) ||
    (!says(words, `${CODES}|${AMOUNTS}`) && (values >= 5 || says(words, 'start|end|birth|death')));
  return DATE_FORMATS.filter(
    (format) => values > 0 && countOf(profile, format) === values && (mayBeDigits || !/^[yMd]{8}$/.test(format)),
  );
}

type Choice = Pick<TypedColumn, 'type' | 'format' | 'minDigits' | 'question'>;

function chooseDate(formats: readonly string[], settled: readonly string[]): Choice {
  const [first = '', ...others] = formats;
  const agreed = formats.filter((format) => settled.includes(format));
  if (others.length === 0 || agreed.length === 1) return { type: 'date', format: agreed[0] ?? first };
  return {
    type: 'date',
    format: first,
    question: `Is it ${formats.join(' or ')}? Every date in the samples can be read either way.`,
  };
}

function choose(column: SurveyedColumn, settled: readonly string[]): Choice {
  const { words, profile } = column;
  const fits = (test: Test): boolean => shareOf(profile, test) === 1;
  const formats = dateFormatsOf(column);
  if (formats.length > 0) return chooseDate(formats, settled);
  if (fits('timestamp') && countOf(profile, 'withTime') > 0) return { type: 'timestamp' };

  const numbers = numberTypes(column);
  if (countOf(profile, 'values') === (soundsLikeDate(words) ? countOf(profile, 'zeros') : 0)) {
    // With nothing to go by but its name, it is given a type that rejects what it cannot read.
    if (soundsLikeDate(words)) return { type: 'date', format: settled[0] };
    return { type: numbers[0] ?? 'text' };
  }
  if (fits('boolean') && /^(is|has) |\bin network\b|^pcp( indicator)?$/.test(words)) return { type: 'boolean' };
  const type = numbers.find(fits);
  if (type === 'money' && countOf(profile, 'point') === 0 && countOf(profile, 'leadingZero') > 0) {
    return {
      type,
      question: 'The amounts are padded and have no point. If they are in cents, add impliedDecimals: 2.',
    };
  }
  if (type) return { type };
  if (soundsLikeDate(words))
    return { type: 'text', question: 'Is it a date? No one format fits all its values, so it is text.' };
  if (soundsLikeAmount(words) && countOf(profile, 'digit') > 0) {
    return { type: 'text', question: 'Is it an amount? Not all its values read as one, so it is text.' };
  }
  // A few values may have one length by chance, and diagnoses have several.
  const isPadded =
    countOf(profile, 'leadingZero') > 0 && countOf(profile, 'values') >= 5 && !says(words, 'diagnosis|procedure|icd');
  return { type: 'text', minDigits: isPadded ? CODE_LENGTHS.find((length) => fits(`digits ${length}`)) : undefined };
}

/** `unreadable` names the columns, as `layout.column`, for which a trial load rejected records. */
export function typeColumns(survey: Survey, unreadable: ReadonlySet<string>): TypedLayout {
  // A column with a day above 12 settles the order for the others of its file. The commonest format comes first.
  const certain = survey.columns
    .map(dateFormatsOf)
    .filter((formats) => formats.length === 1)
    .flat();
  const settled = [...groupBy(certain, String)]
    .sort(([, left], [, right]) => right.length - left.length)
    .map(([format]) => format);
  const columns = survey.columns.map((column): TypedColumn => {
    const choice = choose(column, settled);
    if (unreadable.has(`${survey.name}.${column.name}`))
      return {
        ...column,
        type: 'text',
        nulls: [],
        question: `Is it of the type ${choice.type}? Some values would be rejected as that.`,
      };
    return { ...column, ...choice, nulls: choice.type === 'text' ? [] : nullWordsIn(column.profile) };
  });
  return { ...survey, columns };
}
