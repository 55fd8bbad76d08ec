import { layouts } from '../../partners/applecare/layouts';

type Name = keyof typeof layouts;
type Cells<N extends Name> = Partial<Record<keyof (typeof layouts)[N]['columns'], string | number>>;

/** One AppleCare file out of literal records, in which a column that is not named is empty. */
export function applecareFile<N extends Name>(name: N, date: string, records: Cells<N>[]) {
  const columns = Object.keys(layouts[name].columns) as (keyof Cells<N>)[];
  const lines = records.map((record) => columns.map((column) => record[column] ?? '').join('|'));
  return { [`${name === 'attribution' ? 'pcp' : name}_${date}.txt`]: [columns.join('|'), ...lines] };
}

/** The least that makes a delivery with a claim. */
export function smallDelivery(
  date: string,
  claims: Cells<'professional'>[],
  members: Cells<'members'>[] = [{ MEMBER_ID: 'M1' }],
) {
  return {
    ...applecareFile('members', date, members),
    ...applecareFile(
      'professional',
      date,
      claims.map((claim) => ({ LINE: 1, MEMBER_ID: 'M1', ...claim })),
    ),
  };
}
