import type { Partner } from '../domain/claims/partner';
import { applecare } from './applecare';
import { desynpuf } from './desynpuf';

export const BUILT_IN_PARTNERS: readonly Partner[] = [applecare, desynpuf];
