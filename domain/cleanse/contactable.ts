// Sources share no id of a person, so activities are linked by what they have in common. Where that leaves doubt, the
// person is left out: a letter not sent costs less than one sent to the dead.
import { mapValues, pick } from '../objects';
import { count, firstBy, max, min, over } from '../sql/aggregates';
import { type Condition, type Expr, literal } from '../sql/expr';
import { anyOf, choose, concat, daysBetween, hash } from '../sql/functions';
import type { AnyRelation, Relation } from '../sql/relation';
import type { Activity } from './activity';

type Text = Expr<'text'>;

/** Activities are one person's if a chain of this many links, or fewer, joins them. */
const LINK_ROUNDS = 3;

/** Why not to contact someone. A namesake's death counts only against a person whose own SSN is not known. */
const STOP = { none: 0, namesakeDied: 1, certain: 2 } as const;

const ACCENTED = {
  a: 'àáâãäåāăą',
  c: 'çćč',
  d: 'ďđ',
  e: 'èéêëēėęě',
  g: 'ğ',
  i: 'ìíîïīı',
  l: 'ł',
  n: 'ñńň',
  o: 'òóôõöøōő',
  r: 'ř',
  s: 'śşšș',
  t: 'ťț',
  u: 'ùúûüūůű',
  y: 'ýÿ',
  z: 'źżž',
  ss: 'ß',
};

/** The SSA writes Núñez as NUNEZ and O'Brien as OBRIEN. */
function folded(text: Text): Text {
  const plain = Object.entries(ACCENTED).reduce(
    (name, [letter, forms]) => name.replacePattern(`[${forms}]`, letter),
    text.lower(),
  );
  return choose('text', [[text.matches('[^ -~]'), plain]], text.lower()).replacePattern('[^\\p{L}\\d|]', '');
}

const STREET_WORDS = {
  street: 'st',
  avenue: 'ave',
  road: 'rd',
  drive: 'dr',
  lane: 'ln',
  boulevard: 'blvd',
  court: 'ct',
};

function streetOf(line: Text): Text {
  return Object.entries(STREET_WORDS)
    .reduce((text, [word, short]) => text.replace(` ${word}`, ` ${short}`), line.lower())
    .replacePattern('[^\\p{L}\\d]', '');
}

const hasContact = (row: Pick<Activity, 'address_line_1' | 'email' | 'phone'>): Condition =>
  anyOf(row.address_line_1.isNotNull(), row.email.isNotNull(), row.phone.isNotNull());

type Clue = {
  activity_id: Text;
  clue: Text;
  /** Activities with this clue are one person's. Other clues only carry a request not to be solicited. */
  links: Condition;
  /** What this activity means for whoever has the clue. */
  stop: Expr<'integer'>;
};

function cluesOf(activities: Relation<Activity>): Relation<Clue> {
  return activities
    .select((row) => ({
      ...row,
      name: folded(concat(row.first_name, '|', row.last_name)),
      home: concat(streetOf(row.address_line_1), '|', row.zip.substring(1, 5)),
    }))
    .explode((row): Clue[] => {
      const { name, home, email, phone, do_not_solicit: optedOut } = row;
      const isDead = row.death_date.isNotNull();
      const stopIf = (condition: Condition): Expr<'integer'> =>
        choose('integer', [[condition, STOP.certain]], STOP.none);
      const own = stopIf(optedOut.or(isDead));
      const namesake = choose(
        'integer',
        [[isDead.and(row.ssn.isNotNull()).and(optedOut.not()), STOP.namesakeDied]],
        own,
      );
      const clues: [links: boolean, stop: Expr<'integer'>, parts: Text[]][] = [
        [true, own, [row.activity_id]],
        [true, own, [row.person_id]],
        [true, own, [row.ssn]],
        [true, own, [row.npi]],
        [true, namesake, [name, row.birth_date.asText()]],
        [true, own, [name, email]],
        [true, own, [name, phone]],
        [true, own, [name, home]],
        // A widow keeps the phone and the address, so a death does not pass along these.
        [false, stopIf(optedOut), [email]],
        [false, stopIf(optedOut), [phone]],
        [false, stopIf(optedOut.and(name.isNull())), [home]],
        [false, stopIf(optedOut.and(home.isNull())), [name, row.zip.substring(1, 5)]],
      ];
      return clues.map(([links, stop, parts], index) => ({
        activity_id: row.activity_id,
        clue: concat(row.customer, `|${index}`, ...parts.flatMap((part) => ['|', part])),
        links: literal('boolean', links),
        stop,
      }));
    })
    .where(({ clue }) => clue.isNotNull())
    .select((row) => ({ ...row, clue: hash(row.clue) }));
}

type Linked = Clue & { person_key: Text };

/** Hands the smallest key and the gravest stop across each clue, and then across each activity. */
function spread(rows: Relation<Linked>): Relation<Linked> {
  return rows
    .select((row) => ({
      ...row,
      person_key: choose('text', [[row.links, over(min(row.person_key), { partitionBy: [row.clue] })]], row.person_key),
      stop: choose('integer', [[row.links, over(max(row.stop), { partitionBy: [row.clue] })]], row.stop),
    }))
    .select((row) => ({
      ...row,
      person_key: over(min(row.person_key), { partitionBy: [row.activity_id] }),
      stop: over(max(row.stop), { partitionBy: [row.activity_id] }),
    }));
}

const NAME = ['first_name', 'middle_name', 'last_name', 'name_suffix'] as const;
const ADDRESS = ['address_line_1', 'address_line_2', 'city', 'state', 'zip'] as const;

/** A row for each person who can be reached, is not known to be dead, and has not asked to be left alone. */
export function contactablePeople(activities: Relation<Activity>): AnyRelation {
  // The death master is far larger than any customer's lists, so it is looked up and never linked.
  const people = activities.where((row) => row.death_date.isNull().or(hasContact(row)));
  const stops = cluesOf(activities.where((row) => row.do_not_solicit.or(row.death_date.isNotNull()))).groupBy(
    ({ clue }) => ({ clue }),
    ({ stop }) => ({ stop: max(stop) }),
  );
  const marked = cluesOf(people)
    .leftJoin(
      stops,
      (row, found) => row.clue.eq(found.clue),
      (row, found): Linked => ({ ...row, stop: found.stop.orElse(STOP.none), person_key: row.activity_id }),
    )
    .where(({ links, stop }) => links.or(stop.gt(STOP.none)))
    .select((row) => ({ ...row, stop: over(max(row.stop), { partitionBy: [row.activity_id] }) }));
  const linked = Array.from({ length: LINK_ROUNDS })
    .reduce<Relation<Linked>>(spread, marked)
    .groupBy(
      ({ activity_id }) => ({ activity_id }),
      ({ person_key, stop }) => ({ person_key: min(person_key), stop: max(stop) }),
    );

  return people
    .join(
      linked,
      (row, link) => row.activity_id.eq(link.activity_id),
      (row, { person_key, stop }) => {
        const age = daysBetween(row.activity_date, literal('date', '9999-12-31'));
        return { ...row, person_key, stop, newestFirst: concat(age.asText().padStart(7, '0'), row.activity_id) };
      },
    )
    .groupBy(
      ({ customer, person_key }) => ({ customer, person_key }),
      (row) => {
        // The parts of a name, or of an address, all come from one activity.
        const together = (lead: Text) => (part: Text) =>
          firstBy(part.orElse('').onlyIf(lead.isNotNull()), row.newestFirst).nullIf('');
        return {
          person_id: firstBy(row.person_id, row.newestFirst),
          ...mapValues(pick(row, NAME), together(row.last_name)),
          birth_date: firstBy(row.birth_date, row.newestFirst),
          ...mapValues(pick(row, ADDRESS), together(row.address_line_1)),
          email: firstBy(row.email, row.newestFirst),
          phone: firstBy(row.phone, row.newestFirst),
          activities: count(),
          last_activity_date: max(row.activity_date),
          stop: max(row.stop),
          ssns: count(row.ssn),
        };
      },
    )
    .where((row) => row.stop.eq(STOP.none).or(row.stop.eq(STOP.namesakeDied).and(row.ssns.gt(0))))
    .where(hasContact)
    .select(({ stop, ssns, ...person }) => person);
}
