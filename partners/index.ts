import type { Partner } from '../domain/claims/partner';
import { applecare } from './applecare';
import { cclf } from './cclf';
import { desynpuf } from './desynpuf';
import { rif } from './rif';
import { synthea } from './synthea';

export const BUILT_IN_PARTNERS: readonly Partner[] = [applecare, cclf, desynpuf, rif, synthea];
