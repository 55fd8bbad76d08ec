import { GOLD_DIGEST } from '../../bench/gold-digest';
import { burnishJson, type CommandOptions } from './command';

export const goldDigest = (partner: string, options: CommandOptions) =>
  burnishJson(['query', partner, GOLD_DIGEST], options);
