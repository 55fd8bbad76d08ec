import { Random } from '../../../domain/random';
import { dayOf, type Emit, padded, usDate } from './formats';
import { FIRST_NAMES, LAST_NAMES, LINES, RACES, SPECIALTIES, STREETS, TOWNS } from './vocabulary';

const ID_CHANGES_ONE_IN = 50;

/** The plan's members and providers. Each is a function of its number, so a plan of any size takes no memory. */
export class Population {
  readonly members: number;
  readonly clinicians: number;
  readonly organizations: number;

  constructor(
    lines: number,
    private readonly seed: number,
  ) {
    this.members = Math.max(5, Math.round(lines / 40));
    this.clinicians = Math.max(4, Math.round(this.members / 10));
    this.organizations = Math.max(2, Math.round(this.members / 50));
  }

  /** Claims go on using the id that a member had at first. */
  idOnClaims(member: number): string {
    return `${member % ID_CHANGES_ONE_IN === ID_CHANGES_ONE_IN - 1 ? 'X' : 'M'}${padded(member + 1, 8)}`;
  }

  lineOfBusiness(member: number): string {
    return LINES[member % LINES.length] ?? LINES[0];
  }

  clinician(index: number): string {
    return `P${padded((index % this.clinicians) + 1, 6)}`;
  }

  /** Even numbers are hospitals, and odd ones pharmacies. */
  organization(index: number, isPharmacy: boolean): string {
    return `F${padded((index % (this.organizations >> 1)) * 2 + Number(isPharmacy) + 1, 6)}`;
  }

  emitMember(member: number, emit: Emit): void {
    const random = new Random(this.seed, 1, member);
    const id = `M${padded(member + 1, 8)}`;
    const formerId = this.idOnClaims(member) === id ? '' : this.idOnClaims(member);
    const line = this.lineOfBusiness(member);
    const year = line === 'MA' || line === 'DUAL' ? random.between(1935, 1957) : random.between(1960, 2015);
    const born = usDate(dayOf(year, 1, random.between(1, 365)));
    const ethnicity = random.chance(0.18) ? 'hispanic|es' : 'not hispanic|en';
    const person = `${random.oneOf(FIRST_NAMES)}|${random.oneOf(LAST_NAMES)}|${born}||${random.oneOf(['F', 'M'])}|${random.oneOf(RACES)}`;
    emit('members', `${id}|${formerId}|${person}|${ethnicity}|${contact(random)}|member${member + 1}@example.com`);

    const plan = `${line}|${line}-${random.between(1, 3)}|G${padded(random.between(1, 40), 3)}`;
    const joined = usDate(dayOf(2023, random.between(1, 10), 1));
    emit('eligibility', `${id}|${joined}|12/31/2023|${plan}`);
    emit('eligibility', `${id}|01/01/2024|12/31/9999|${plan}`);

    const changesPcp = random.chance(0.1);
    if (changesPcp) emit('attribution', `${id}|${this.clinician(member + 1)}|${joined}|12/31/2023`);
    emit('attribution', `${id}|${this.clinician(member)}|${changesPcp ? '01/01/2024' : joined}|`);
  }

  emitProvider(index: number, emit: Emit): void {
    const random = new Random(this.seed, 2, index);
    const other = index - this.clinicians;
    const kind = other % 2 === 0 ? 'Hospital' : 'Pharmacy';
    const [id, description] =
      other < 0
        ? [
            this.clinician(index),
            `${random.oneOf(FIRST_NAMES)} ${random.oneOf(LAST_NAMES)}|1|${random.oneOf(SPECIALTIES)}`,
          ]
        : [`F${padded(other + 1, 6)}`, `${random.oneOf(LAST_NAMES)} ${kind}|2|${kind}`];
    emit(
      'providers',
      `${id}|${npi(index)}|${description}|00${padded(index + 1, 7)}|${other < 0 ? 'Y' : 'N'}|Y|${contact(random)}`,
    );
  }
}

function contact(random: Random): string {
  return `${random.between(1, 999)} ${random.oneOf(STREETS)}|${random.oneOf(TOWNS)}|617-555-01${padded(random.between(0, 99), 2)}`;
}

/** With a right check digit, and a first digit that no real NPI has. */
function npi(index: number): string {
  const digits = `9${padded(index, 8)}`;
  const sum = Array.from(digits, Number).reduce(
    (total, digit, position) => total + (position % 2 === 0 ? ((digit * 2) % 10) + Math.floor(digit / 5) : digit),
    24,
  );
  return `${digits}${(10 - (sum % 10)) % 10}`;
}
