import { Random } from '../../../domain/random';
import { compactDate, dollars, type Emit, padded, usDate } from './formats';
import type { Population } from './people';
import { DIAGNOSES, DRUGS, FACILITY_SERVICES, SERVICES, STAYS, TESTS, VISITS } from './vocabulary';

/** One sending of a claim. All else about it follows from its number, so a later delivery can send it again. */
export interface Sending {
  readonly number: number;
  /** The last day of the month in which the claim first came, and of that in which this version was paid. */
  readonly firstPaidBy: number;
  readonly paidBy: number;
  readonly version: number;
  readonly type: 'O' | 'A' | 'R';
}

interface Claim {
  readonly random: Random;
  readonly member: number;
  readonly served: number;
  readonly lines: number;
  /** The fields that every record of the claim starts with. */
  readonly key: string;
  readonly service: (days: number) => string;
  readonly amounts: (price: number, copay: number) => { text: string; paid: number };
}

const ADJUSTED_SHARE = 0.8;

/** The claims of a plan. Seven in ten are professional, one is a facility's, and two are fills. */
export class Claims {
  constructor(
    private readonly population: Population,
    private readonly seed: number,
  ) {}

  lineCount(number: number): number {
    const kind = number % 10;
    return kind > 7 ? 1 : new Random(this.seed, 3, number).between(1, kind === 7 ? 7 : 4);
  }

  emit(sending: Sending, lines: number, emit: Emit): void {
    const claim = this.claimOf(sending, lines);
    const kind = sending.number % 10;
    if (kind < 7) this.professional(claim, emit);
    else if (kind === 7) this.facility(claim, emit);
    else this.fill(claim, emit);
    if (kind === 0 && sending.type === 'O') this.lab(sending.number, claim, emit);
  }

  private claimOf({ number, firstPaidBy, paidBy, version, type }: Sending, lines: number): Claim {
    const random = new Random(this.seed, 4, number);
    // Squaring gives a few members many of the claims.
    const member = Math.floor(random.next() ** 2 * this.population.members);
    const paidEarly = random.between(0, 27);
    const served = firstPaidBy - paidEarly - 7 - Math.floor(random.next() ** 2 * 55);
    const isDenied = random.chance(0.04);
    const factor = (type === 'R' ? -1 : 1) * (type === 'A' ? ADJUSTED_SHARE : 1);
    const who = `${this.population.idOnClaims(member)}|${this.population.lineOfBusiness(member)}|${isDenied ? 'D' : 'P'}`;
    return {
      random,
      member,
      served,
      lines,
      key: `C${padded(number + 1, 10)}|${version}|${type}`,
      service: (days) => `${who}|${usDate(served)}|${usDate(served + days)}|${usDate(paidBy - paidEarly)}`,
      amounts(price, copay) {
        const billed = Math.round(price * random.between(150, 250));
        const allowed = isDenied ? 0 : Math.round(price * random.between(85, 115) * Math.abs(factor));
        const copaid = Math.min(allowed, copay * 100);
        const coinsurance = Math.round((allowed - copaid) * (member % 3 === 0 ? 0.2 : 0));
        const paid = allowed - copaid - coinsurance;
        const signed = [billed, allowed, paid, 0, copaid, 0, coinsurance].map((cents) =>
          dollars(cents * Math.sign(factor) + 0),
        );
        return { text: signed.join('|'), paid: paid * Math.sign(factor) };
      },
    };
  }

  private professional({ random, member, lines, key, service, amounts }: Claim, emit: Emit): void {
    const pcp = this.population.clinician(member);
    const seen = random.chance(0.6) ? pcp : this.population.clinician(random.between(0, this.population.clinicians));
    const diagnoses = [random.oneOf(DIAGNOSES), ...(random.chance(0.4) ? [random.oneOf(DIAGNOSES)] : [])];
    const common = `${service(0)}|${seen}|${seen}|${seen === pcp ? '' : pcp}|11`;
    for (let line = 1; line <= lines; line++) {
      const [code, price] = line === 1 ? random.oneOf(VISITS) : random.oneOf(SERVICES);
      const modifier = line === 1 && lines > 1 ? '25' : '';
      emit(
        'professional',
        `${key}|${line}|${common}|${code}|${modifier}|1|${diagnoses[0]}|Y|${amounts(price, line === 1 ? 20 : 0).text}`,
      );
    }
    diagnoses.forEach((code, index) =>
      emit('diagnoses', `${key}|P|0${index + 1}|${index === 0 ? 'P' : 'S'}|10|${code}|`),
    );
  }

  private facility({ random, member, served, lines, key, service, amounts }: Claim, emit: Emit): void {
    const stay = random.chance(0.08) ? random.oneOf(STAYS) : undefined;
    const days = stay ? random.between(1, 6) : 0;
    const doctor = this.population.clinician(member + 2);
    const providers = `${this.population.organization(member, false)}|${doctor}|${stay ? doctor : ''}`;
    const admission = stay ? `0111|${stay[0]}|1|1|${usDate(served)}|01|${usDate(served + days)}` : '0131|||||01|';
    const charges = Array.from({ length: lines }, (_, index) => {
      const [revenue, code, price] =
        stay && index === 0 ? (['120', '', 2400 * days] as const) : random.oneOf(FACILITY_SERVICES);
      return { item: `${revenue}|${code}|${stay && index === 0 ? days : 1}`, ...amounts(price, index === 0 ? 75 : 0) };
    });
    const common = `${service(days)}|${providers}|${admission}|${dollars(charges.reduce((sum, { paid }) => sum + paid, 0))}`;
    charges.forEach(({ item, text }, index) => emit('facility', `${key}|${index + 1}|${common}|${item}|${text}`));
    emit('diagnoses', `${key}|F|01|P|10|${stay?.[1] ?? random.oneOf(DIAGNOSES)}|${stay ? 'Y' : ''}`);
    if (!stay) return;
    emit('diagnoses', `${key}|F|02|S|10|${random.oneOf(DIAGNOSES)}|Y`);
    emit('diagnoses', `${key}|F|03|A|10|${stay[1]}|`);
    emit('procedures', `${key}|01|10|${stay[2]}|${usDate(served)}`);
  }

  private fill({ random, member, key, service, amounts }: Claim, emit: Emit): void {
    const [ndc, price] = random.oneOf(DRUGS);
    const days = random.oneOf([30, 30, 90]);
    const providers = `${this.population.clinician(member)}|${this.population.organization(member, true)}`;
    emit(
      'pharmacy',
      `${key}|${service(0)}|${ndc}|${days}|${days}|${random.between(0, 5)}|0|${providers}|${amounts((price * days) / 30, 5).text}`,
    );
  }

  private lab(number: number, { random, member, served }: Claim, emit: Emit): void {
    const [loinc, name, units, low, high] = random.oneOf(TESTS);
    const value = low + (high - low) * (random.next() * 1.5 - 0.1);
    const result =
      value < low
        ? `<${low}|${units}|${low}-${high}|L`
        : `${value.toFixed(1)}|${units}|${low}-${high}|${value > high ? 'H' : ''}`;
    const people = `${this.population.idOnClaims(member)}|${this.population.clinician(member)}`;
    emit('labs', `R${padded(number + 1, 10)}|${people}|${compactDate(served)}|${loinc}|${name}|${result}`);
  }
}
