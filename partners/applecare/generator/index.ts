import { keysOf } from '../../../domain/objects';
import { Random } from '../../../domain/random';
import { layouts } from '../layouts';
import { Claims, type Sending } from './claims';
import { compactDate, dayOf, type Emit, type LayoutName } from './formats';
import { Population } from './people';

export interface AppleCareOptions {
  /** Professional, facility and pharmacy lines, in all deliveries together. */
  readonly lines: number;
  readonly seed: number;
  /** Monthly, from January 2024. Each after the first corrects, reverses and repeats some claims of the one before. */
  readonly deliveries?: number;
  /** The lines of one more delivery after those. The earlier ones stay the same, byte for byte. */
  readonly extraLines?: number;
}

type Piece = readonly [file: string, text: string];
type Sent = Pick<Sending, 'number' | 'firstPaidBy'>;

const RECORDS_IN_PIECE = 20_000;

/** Gathers a delivery's records, so that they leave in pieces of a useful size. */
class Delivery {
  private readonly records = new Map(
    keysOf(layouts).map((name) => [name, [Object.keys(layouts[name].columns).join('|')]]),
  );
  private waiting = 0;

  constructor(readonly day: number) {}

  readonly emit: Emit = (layout, record) => {
    this.records.get(layout)?.push(record);
    this.waiting++;
  };

  *pieces(atLeast: number = RECORDS_IN_PIECE): Generator<Piece> {
    if (this.waiting < atLeast) return;
    for (const [layout, records] of this.records) {
      if (records.length > 0) yield [this.fileOf(layout), `${records.splice(0).join('\n')}\n`];
    }
    this.waiting = 0;
  }

  private fileOf(layout: LayoutName): string {
    return `${layout === 'attribution' ? 'pcp' : layout}_${compactDate(this.day)}.txt`;
  }
}

/** What becomes of a claim a month on: 4% are adjusted, 1% reversed and 1% sent again as they were. */
function followUps(sent: Sent, paidBy: number, random: Random): Sending[] {
  const roll = random.next();
  const reversal: Sending = { ...sent, paidBy, version: 1, type: 'R' };
  if (roll < 0.04) return [reversal, { ...sent, paidBy, version: 2, type: 'A' }];
  if (roll < 0.05) return [reversal];
  return roll < 0.06 ? [{ ...sent, paidBy: sent.firstPaidBy, version: 1, type: 'O' }] : [];
}

/** A plausible drop of any size, as pieces of text for named files. The same options give the same bytes. */
export function* generateAppleCare({
  lines,
  seed,
  deliveries = 1,
  extraLines = 0,
}: AppleCareOptions): Generator<Piece> {
  const population = new Population(lines, seed);
  const claims = new Claims(population, seed);
  const random = new Random(seed);
  let lastMonth = { from: 0, to: 0, day: 0 };
  let number = 0;
  for (let month = 1; month <= deliveries + Math.sign(extraLines); month++) {
    const delivery = new Delivery(dayOf(2024, month + 1, 0));
    for (let member = 0; member < population.members; member++) {
      population.emitMember(member, delivery.emit);
      yield* delivery.pieces();
    }
    for (let provider = 0; provider < population.clinicians + population.organizations; provider++) {
      population.emitProvider(provider, delivery.emit);
    }

    const share = Math.floor((lines * month) / deliveries) - Math.floor((lines * (month - 1)) / deliveries);
    let left = month > deliveries ? extraLines : share;
    for (let earlier = lastMonth.from; earlier < lastMonth.to; earlier++) {
      const sendings = followUps({ number: earlier, firstPaidBy: lastMonth.day }, delivery.day, random);
      if (sendings.length === 0 || sendings.length * claims.lineCount(earlier) > left) continue;
      for (const sending of sendings) claims.emit(sending, claims.lineCount(earlier), delivery.emit);
      left -= sendings.length * claims.lineCount(earlier);
      yield* delivery.pieces();
    }
    const from = number;
    for (; left > 0; number++) {
      const count = Math.min(left, claims.lineCount(number));
      claims.emit(
        { number, firstPaidBy: delivery.day, paidBy: delivery.day, version: 1, type: 'O' },
        count,
        delivery.emit,
      );
      left -= count;
      yield* delivery.pieces();
    }
    // The month's last claim may have been cut short to meet the count, so it is never sent again.
    lastMonth = { from, to: number - 1, day: delivery.day };
    yield* delivery.pieces(0);
  }
}
