// Reads a column's name as plain words, so that CLM_PMT_AMT, ClaimPaidAmount and CLAIMPAID all say the same.

/** Each word, and after it the other ways in which payers write it. */
const SPELLINGS = `
  address addr adr street | admission admit admsn adm admitting admtg admtng | allowed alowd allow alwd | amount amt am
  attending attend atndg at | billed | billing blg | birth brth | center cntr ctr | charge chrg chg charges | claim clm claims
  code cd | coinsurance coinsrnc coins | copay copayment | count cnt | covered cvrd | coverage cvrg cov | date dt
  days day | deductible ddctbl deduct ded | diagnosis diagnoses diag dgns dx | discharge dschrg disch | dispensed dspnsd
  effective eff efctv | eligibility elig enrollment enrolment enroll | end thru through to stop term termination trmntn
  expense expns expenses | facility fac institutional | first 1st gvn given fname | 2 2nd | 3 3rd | 4 4th | group grp
  id identifier number num nbr no key | indicator ind flag sw | last srnm surname lname | line ln lines
  member mbr memb members bene beneficiary beneficiaries desynpuf | middle mdl | modifier mod mdfr | name nm
  operating op oprtg | organization org organisation | paid pd pmt pymt pay payment | payments | patient ptnt pat pt patients
  payer pyr payor | pharmacy pharm phrmcy | prescriber prscrbr prescribing | primary prmry | principal prncpal
  procedure proc prcdr procedures | product prod | professional prof carrier | provider prov prvdr providers physn physician
  quantity qty | referring rfr rfrg | rendering rndrng rndrg servicing prf performing | result results rslt | revenue rev
  sequence seq | service svc srvc serv | sex gender | source src | specialty speciality spclty | start from begin bgn
  status stus sts | submitted sbmtd | supply suply | total tot | transaction trans txn transactions | type typ
  units unit | version vrsn ver | zip zipcode postal | lab labs laboratory | cost cst | drug | city | state | county
  death | dob | dod | dos | race | ethnicity | language | phone telephone | email | plan | npi | tin | tax | ndc | drg
  cpt | hcpcs | icd | loinc | pos | poa | pcp | lob | cob | daw | rx | fill | refill | place | of | bill | reason
  description desc | value | network | in | is | net | gross | segment | medicaid | valid | insurance | former`;

const MEANINGS = new Map(
  SPELLINGS.split(/[|\n]/).flatMap((entry) => {
    const [word = '', ...others] = entry.trim().split(' ');
    return word ? [word, ...others].map((spelling): [string, string] => [spelling, word]) : [];
  }),
);
const LONGEST_RUN = 40;

/** The known words of which a run of letters is made, if it is made of nothing else. */
function split(run: string): string[] | undefined {
  const found: (string[] | undefined)[] = [[]];
  for (let end = 1; end <= run.length; end++) {
    for (let start = 0; start < end && !found[end]; start++) {
      const [before, word] = [found[start], MEANINGS.get(run.slice(start, end))];
      if (before && word) found[end] = [...before, word];
    }
  }
  return found[run.length];
}

function tokensOf(name: string): string[] {
  const spaced = name.replace(/([a-z])([A-Z])/g, '$1 $2').toLowerCase();
  return spaced.match(/\d(?:st|nd|rd|th)\b|\d(?:st|nd|rd|th)(?=_)|[a-z]+|\d+/g) ?? [];
}

const known = (token: string): string[] | undefined => (token.length > LONGEST_RUN ? undefined : split(token));

export function wordsOf(name: string): string {
  return tokensOf(name)
    .flatMap((token) => known(token) ?? token)
    .join(' ')
    .replace(/\bicd (9|10)\b/, 'icd');
}

/** Whether a text is made of words that columns are named with. Short ones are also people's initials and codes. */
function soundsLikeColumn(text: string): boolean {
  const tokens = tokensOf(text).filter((token) => !/^\d+$/.test(token));
  return text.length > 3 && tokens.length > 0 && tokens.every(known);
}

/**
 * Whether a first record is surely a header. One that is taken for it wrongly would put a patient's data in source code,
 * so it takes evidence: familiar names, or words above most columns in which every value has a digit.
 */
export function isSurelyHeader(cells: readonly string[], alwaysHasDigit: (position: number) => boolean): boolean {
  const aboveNumbers = cells.filter((_, position) => alwaysHasDigit(position));
  const words = aboveNumbers.filter((cell) => /^\P{N}{2,}$/u.test(cell) && !/^(n\/?a|null|none)$/i.test(cell));
  if (words.length * 2 > aboveNumbers.length) return true;
  const hasValue = cells.some((cell) => /\d/.test(cell) && (!/\p{L}/u.test(cell) || /\d{3}/.test(cell)));
  return cells.filter(soundsLikeColumn).length / cells.length >= (hasValue ? 0.6 : 0.3);
}

/** A name that TypeScript and both engines take, and that is none of those `taken`, to which it is added. */
export function identifierFor(name: string, fallback: string, taken: Set<string>): string {
  const plain = name
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .replace(/\W+/g, '_')
    .replace(/^_+|_+$/g, '')
    .slice(0, 100);
  const stem = /^[a-z]/i.test(plain) ? plain : [fallback, plain].filter(Boolean).join('_');
  let candidate = stem;
  for (let copy = 2; taken.has(candidate.toLowerCase()); copy++) candidate = `${stem}_${copy}`;
  taken.add(candidate.toLowerCase());
  return candidate;
}
