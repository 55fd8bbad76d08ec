// What each function of the SQL layer means. The same cases run on every engine.
import * as a from '../../domain/sql/aggregates';
import { type Expr, literal } from '../../domain/sql/expr';
import { followLinks } from '../../domain/sql/follow-links';
import * as f from '../../domain/sql/functions';
import { type AnyRelation, constantRows, integers, unionOf } from '../../domain/sql/relation';

const text = (value: string | null) => literal('text', value);
const int = (value: number | null) => literal('integer', value);
const money = (value: `${number}` | null) => literal('money', value);
const float = (value: number) => literal('float', value);
const day = (value: `${number}-${number}-${number}` | null) => literal('date', value);
const [yes, no, unknown] = [true, false, null].map((value) => literal('boolean', value));

const HOSTILE = `'"\`\\ \\' '''; -- /* $1 ? @a {{projectId}} \n\r\t\u001f é😀`;

// prettier-ignore
export const SCALAR_CASES: Record<string, [Expr, unknown][]> = {
  literal: [
    [text(HOSTILE), HOSTILE], [text(''), ''], [int(-9007199254740991), -9007199254740991], [money('-0.5'), '-0.50'],
    [money('9999999999999999.99'), '9999999999999999.99'], [money('1.005'), '1.01'], [literal('decimal', 1.25), '1.250000'],
    [float(0.1), 0.1], [day('0001-01-01'), '0001-01-01'], [day('9999-12-31'), '9999-12-31'], [money(null), null],
    [literal('timestamp', '2024-02-29 23:59:59.25'), '2024-02-29 23:59:59.25'],
    [literal('timestamp', '1969-12-31 23:59:59.000001'), '1969-12-31 23:59:59.000001'],
  ],
  eq: [[text('a').eq('a'), true], [text('a').eq('A'), false], [text('a ').eq('a'), false], [text(null).eq('a'), null]],
  ne: [[money('1').ne(1), false], [int(1).ne(int(null)), null]],
  lt: [[text('Z').lt('a'), true], [text('z').lt('é'), true], [text('10').lt('9'), true]],
  lte: [[day('2024-01-31').lte('2024-01-31'), true]],
  gt: [[money('0.01').gt(0), true]],
  gte: [[int(-1).gte(0), false]],
  sameAs: [[text(null).sameAs(text(null)), true], [text(null).sameAs('a'), false]],
  isIn: [[text('a').isIn(['b', 'a']), true], [text(null).isIn(['a']), null], [text('a').isIn([]), false]],
  isNull: [[text('').isNull(), false]],
  isNotNull: [[int(null).isNotNull(), false]],
  orElse: [[money(null).orElse(money(null), 2), '2.00']],
  nullIf: [[text('').nullIf(''), null], [int(1).nullIf(2), 1]],
  onlyIf: [[int(1).onlyIf(yes), 1], [int(1).onlyIf(unknown), null]],
  and: [[unknown.and(no), false], [unknown.and(yes), null]],
  or: [[unknown.or(yes), true], [unknown.or(no), null]],
  not: [[no.not(), true], [unknown.not(), null]],
  plus: [[money('0.1').plus(0.2), '0.30'], [int(2147483647).plus(int(1).asText().length()), 2147483648]],
  minus: [[money('1').minus(-1.01), '2.01'], [int(1).minus(-1), 2]],
  times: [[money('19.99').times(-3), '-59.97']],
  negated: [[int(-1).negated(), 1], [money('0').negated(), '0.00']],
  abs: [[money('-1.5').abs(), '1.50']],
  upper: [[text('josé ñ').upper(), 'JOSÉ Ñ'], [text('Strauß').upper(), 'STRAUSS']],
  lower: [[text('JOSÉ').lower(), 'josé']],
  trim: [[text(' \ta ').trim(), '\ta'], [text('00100').trim('0'), '1']],
  replace: [[text('a.b.c').replace('.', '\\1'), 'a\\1b\\1c'], [text('ab').replace('', '-'), 'ab']],
  replacePattern: [[text('a1b22').replacePattern('(\\d+)', '<\\1>'), 'a<1>b<22>'], [text('007').replacePattern('^0', ''), '07']],
  padStart: [[text('7').padStart(3, '0'), '007'], [text('1234').padStart(3, '0'), '1234'], [text(null).padStart(3, '0'), null]],
  substring: [[text('é😀cd').substring(2, 2), '😀c'], [text('abc').substring(5), ''], [text('abc').substring(-2), 'bc'], [text('abc').substring(2, 0), '']],
  length: [[text('é😀').length(), 2]],
  matches: [[text('a12').matches('\\d{2}'), true], [text('12\n').matches('^\\d+$'), false], [text(null).matches('a'), null]],
  extract: [[text('a12b').extract('(\\d+)'), '12'], [text('ab').extract('(\\d+)'), null], [text('ab').extract('a(\\d*)'), null]],
  asText: [[int(-12).asText(), '-12'], [day('2024-01-05').asText(), '2024-01-05'], [yes.asText(), 'true']],
  asKey: [[text('01').asKey('member'), '01']],
  choose: [[f.choose('integer', [[unknown, 1], [yes, 2]], 3), 2], [f.choose('money', [[no, 1]]), null], [f.choose('text', [], 'a'), 'a']],
  translate: [[f.translate(text('F'), { F: 'female' }), 'female'], [f.translate(text('f'), { F: 'female' }), null]],
  allOf: [[f.allOf(), true], [f.allOf(yes, no), false]],
  anyOf: [[f.anyOf(), false], [f.anyOf(no, yes), true]],
  concat: [[f.concat('a', text('b')), 'ab'], [f.concat('a', text(null)), null]],
  joinText: [[f.joinText(', ', text(null), text('a'), text('b')), 'a, b'], [f.joinText(', ', text(null)), null]],
  compositeKey: [[f.compositeKey(text('a'), int(null), day('2024-01-05'), no), 'a\u001f\u001f2024-01-05\u001ffalse\u001f']],
  hash: [[f.hash('é'), '66ddcd97cfdeabb2f6fb8a999b4bc76f'], [f.hash(text(null)), null]],
  tryCast: [
    [f.tryCast(text('-012'), 'integer'), -12], [f.tryCast(text('x'), 'integer'), null], [f.tryCast(text('-1.005'), 'money'), '-1.01'],
    [f.tryCast(text('.1234565'), 'decimal'), '0.123457'], [f.tryCast(text('1e3'), 'float'), 1000],
    [f.tryCast(text('2024-01-02 08:30:00+05:30'), 'timestamp'), '2024-01-02 03:00:00'], [f.tryCast(text('x'), 'timestamp'), null],
    [f.tryCast(text('2023-02-29'), 'date'), null], [f.tryCast(text('99999999999999999999'), 'integer'), null],
  ],
  toDecimal: [[f.toDecimal(int(3)), '3.000000'], [f.toDecimal(float(1 / 3)), '0.333333']],
  roundToCents: [[f.roundToCents(literal('decimal', -2.345)), '-2.35'], [f.roundToCents(float(0.125)), '0.13'], [f.roundToCents(float(1.005)), '1.01'], [f.roundToCents(int(2)), '2.00']],
  integerDivide: [[f.integerDivide(int(-7), 2), -3], [f.integerDivide(int(1), 0), null]],
  modulo: [[f.modulo(int(-7), 2), -1], [f.modulo(int(1), 0), null]],
  least: [[f.least(int(2), int(1)), 1], [f.least(int(null), int(1)), 1]],
  greatest: [[f.greatest(day('2024-01-01'), day(null)), '2024-01-01'], [f.greatest(int(1), int(2)), 2]],
  addAmounts: [[f.addAmounts(money('1.1'), money(null), money('2')), '3.10'], [f.addAmounts(money(null)), null]],
  parseDate: [
    [f.parseDate(text('20240229'), '%Y%m%d'), '2024-02-29'], [f.parseDate(text('20230229'), '%Y%m%d'), null],
    [f.parseDate(text('05-JAN-2024'), '%d-%b-%Y'), '2024-01-05'], [f.parseDate(text('1/5/2024'), '%m/%d/%Y'), '2024-01-05'],
    [f.parseDate(text('202402'), '%Y%m'), '2024-02-01'], [f.parseDate(text('2024-01-05x'), '%Y-%m-%d'), null],
    [f.parseDate(text('20240105 '), '%Y%m%d'), '2024-01-05'], [f.parseDate(text('infinity'), '%Y%m%d'), null],
    [f.parseDate(text('epoch'), '%Y%m%d'), null], [f.parseDate(text(''), '%Y%m%d'), null],
  ],
  parseTimestamp: [[f.parseTimestamp(text('2024-01-05 13:04'), '%Y-%m-%d %H:%M'), '2024-01-05 13:04:00'], [f.parseTimestamp(text('x'), '%Y-%m-%d'), null]],
  formatDate: [[f.formatDate(day('2024-01-05'), '%d %b %Y/%m'), '05 Jan 2024/01']],
  dateOf: [[f.dateOf(literal('timestamp', '2024-01-05 23:59:59')), '2024-01-05']],
  addDays: [[f.addDays(day('2024-03-01'), -1), '2024-02-29'], [f.addDays(day(null), 1), null]],
  addMonths: [[f.addMonths(day('2024-01-31'), 1), '2024-02-29'], [f.addMonths(day('2024-01-31'), int(-2)), '2023-11-30']],
  daysBetween: [[f.daysBetween(day('2024-03-01'), day('2024-02-01')), -29]],
  monthsBetween: [[f.monthsBetween(day('2023-12-31'), day('2024-01-01')), 1], [f.monthsBetween(day('2024-01-01'), day('2024-01-31')), 0]],
  startOfMonth: [[f.startOfMonth(day('2024-02-29')), '2024-02-01']],
  endOfMonth: [[f.endOfMonth(day('2100-02-01')), '2100-02-28']],
  jsonText: [
    [f.jsonText(text('{"a":{"b":"x\\"y"}}'), '$.a.b'), 'x"y'], [f.jsonText(text('{"a":[7]}'), '$.a[0]'), '7'],
    [f.jsonText(text('{"a":null}'), '$.a'), null], [f.jsonText(text('{"a":{}}'), '$.a'), null], [f.jsonText(text('{'), '$.a'), null],
  ],
  struct: [[f.struct({ select: int(1), on: day('2024-01-05'), none: text(null) }), { select: 1, on: '2024-01-05', none: null }]],
  rawSql: [[f.rawSql('text')`reverse(${"a'b"})`, "b'a"]],
};

const claims = constantRows({ id: 'integer', who: 'text', paid: 'money' }, [
  { id: 1, who: 'a' },
  { id: 2, who: 'a', paid: '0.10' },
  { id: 3, who: 'a', paid: '0.20' },
  { id: 4, paid: '5.00' },
  { id: 5, who: 'b' },
]);
const people = constantRows({ who: 'text', age: 'integer' }, [{ who: 'a', age: 1 }, { who: 'a', age: 2 }, { age: 3 }]);
const links = constantRows({ node: 'text', parent: 'text' }, [
  { node: 'c', parent: 'b' },
  { node: 'b', parent: 'a' },
  { node: 'x', parent: 'x' },
]);
type Claim = typeof claims.row;
const idsOf = (rows: typeof claims) => rows.select(({ id }) => ({ id })).orderBy(({ id }) => [id]);
const byWho = (row: Claim) => ({ partitionBy: [row.who], orderBy: [row.id] });

/** Each gives a query and its rows, with the values in the order of the columns. A key names all that it covers. */
// prettier-ignore
export const RELATION_CASES: Record<string, [AnyRelation, unknown[][]]> = {
  'groupBy count countWhere countDistinct sum min max firstBy': [
    claims.groupBy(({ who }) => ({ who }), ({ id, who, paid }) => ({
      all: a.count(), some: a.count(paid), late: a.countWhere(id.gt(2)), kinds: a.countDistinct(who), sum: a.sum(paid),
      min: a.min(paid), max: a.max(id), first: a.firstBy(paid, id),
    })).orderBy(({ who }) => [who]),
    [[null, 1, 1, 1, 0, '5.00', '5.00', 4, '5.00'], ['a', 3, 2, 1, 1, '0.30', '0.10', 3, '0.10'], ['b', 1, 0, 1, 1, null, null, 5, null]],
  ],
  distinctAtLeast: [claims.groupBy(() => ({}), ({ id }) => ({ all: a.distinctAtLeast(id.minus(3)), one: a.distinctAtLeast(id.times(0)), none: a.distinctAtLeast(id.onlyIf(id.lt(0))) })), [[5, 1, 0]]],
  'where constantRows unionOf': [
    unionOf({ n: 'integer' }, []).where(({ n }) => n.gt(0)).groupBy(() => ({}), ({ n }) => ({ rows: a.count(), sum: a.sum(n) })),
    [[0, null]],
  ],
  listOf: [claims.groupBy(() => ({}), ({ id, who, paid }) => ({ ids: a.listOf(id, [paid, id]), names: a.listOf(who, [id]) })), [[[1, 5, 2, 3, 4], ['a', 'a', 'a', 'b']]]],
  'select over rowNumber previous next': [
    claims.select((row) => ({
      id: row.id, rank: a.rowNumber(byWho(row)), before: a.previous(row.id, byWho(row)), after: a.next(row.id, byWho(row)),
      earlier: a.over(a.sum(row.id), { ...byWho(row), rows: 'earlier' }), soFar: a.over(a.sum(row.id), { ...byWho(row), rows: 'upToHere' }),
      whole: a.over(a.count(), {}),
    })).orderBy(({ id }) => [id]),
    [[1, 1, null, 2, null, 1, 5], [2, 2, 1, 3, 1, 3, 5], [3, 3, 2, null, 3, 6, 5], [4, 1, null, null, null, 4, 5], [5, 1, null, null, null, 5, 5]],
  ],
  'orderBy descending sortKeys': [claims.select(({ who }) => ({ who })).orderBy(({ who }) => [a.descending(who)], 2), [['b'], ['a']]],
  'distinct unionAll': [claims.unionAll(claims).select(({ who }) => ({ who })).distinct().orderBy(({ who }) => [who]), [[null], ['a'], ['b']]],
  firstPer: [idsOf(claims.firstPer(({ who }) => [who], ({ paid }) => [paid])), [[1], [4], [5]]],
  lastPer: [idsOf(claims.lastPer(({ who }) => [who], ({ paid }) => [paid])), [[3], [4], [5]]],
  join: [claims.join(people, (c, p) => c.who.eq(p.who).and(c.id.eq(1)), (c, p) => ({ id: c.id, age: p.age })).orderBy(({ age }) => [age]), [[1, 1], [1, 2]]],
  leftJoin: [claims.leftJoin(people, (c, p) => c.who.eq(p.who).and(c.id.eq(p.age)), (c, p) => ({ id: c.id, age: p.age })).orderBy(({ id }) => [id], 4), [[1, 1], [2, 2], [3, null], [4, null]]],
  'crossJoin integers': [integers(1, 2).crossJoin(integers(5, 5), (l, r) => ({ n: l.n.plus(r.n) })).orderBy(({ n }) => [n]), [[6], [7]]],
  matching: [idsOf(claims.matching(people, (c, p) => c.who.eq(p.who))), [[1], [2], [3]]],
  without: [idsOf(claims.without(people, (c, p) => c.who.eq(p.who))), [[4], [5]]],
  'without, on more than comparisons': [idsOf(claims.without(people, (c, p) => c.who.eq(p.who).and(c.id.plus(p.age).eq(2)))), [[2], [3], [4], [5]]],
  explode: [integers(1, 1).explode(({ n }) => [{ n, code: text('x') }, { n, code: text(null) }]).orderBy(({ code }) => [code]), [[1, null], [1, 'x']]],
  repeat: [integers(-1, 2).repeat(({ n }) => n.nullIf(1), ({ n }, copy) => ({ n, copy })).orderBy(({ copy }) => [copy]), [[2, 1], [2, 2]]],
  followLinks: [followLinks(links), [['b', 'a', 1], ['c', 'a', 2]]],
};

/** `read` runs a query on one engine. `flaws` names the scalar cases that an emulator gets wrong. */
export function sqlContract(read: (query: AnyRelation) => Promise<Record<string, unknown>[]>, flaws: string[] = []) {
  const casesOf = (name: string) =>
    SCALAR_CASES[name]
      .map(([expr, value], index) => ({ key: `${name}_${index}`, expr, value }))
      .filter(({ key }) => !flaws.includes(key));
  const columns = Object.keys(SCALAR_CASES)
    .flatMap(casesOf)
    .map(({ key, expr }) => [key, expr]);
  let row: Record<string, unknown>;
  beforeAll(async () => void ([row] = await read(integers(1, 1).select(() => Object.fromEntries(columns)))));

  it.each(Object.keys(SCALAR_CASES))('%s', (name) => {
    expect(casesOf(name).map(({ key }) => [key, row[key]])).toEqual(
      casesOf(name).map(({ key, value }) => [key, value]),
    );
  });

  it.each(Object.entries(RELATION_CASES))('%s', async (name, [query, expected]) => {
    const rows = (await read(query)).map((found) => Object.values(found));
    // Recursion has to end its statement, so it cannot be put in order there.
    expect(name === 'followLinks' ? rows.sort() : rows).toEqual(expected);
  });
}
