/** Seeded pseudo-random numbers for synthetic data (Mulberry32). The same seeds give the same sequence anywhere. */
export class Random {
  private state: number;

  constructor(...seeds: number[]) {
    this.state =
      seeds.reduce((mixed, seed) => Math.imul(mixed ^ (mixed >>> 15) ^ seed, 0x9e3779b1) + 0x7f4a7c15, 0) | 0;
  }

  /** At least 0 and below 1. */
  next(): number {
    this.state = (this.state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(this.state ^ (this.state >>> 15), this.state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  }

  /** Both ends included. */
  between(low: number, high: number): number {
    return low + Math.floor(this.next() * (high - low + 1));
  }

  chance(probability: number): boolean {
    return this.next() < probability;
  }

  oneOf<Choices extends readonly [unknown, ...unknown[]]>(choices: Choices): Choices[number] {
    return choices[this.between(0, choices.length - 1)] ?? choices[0];
  }
}
