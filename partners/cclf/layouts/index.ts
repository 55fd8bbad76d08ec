import type { Silver } from '../../../domain/claims/partner';
import { beneficiaryLayouts } from './beneficiaries';
import { partALayouts } from './part-a';
import { partBLayouts } from './part-b';
import { partDLayouts } from './part-d';

export const layouts = { ...partALayouts, ...partBLayouts, ...partDLayouts, ...beneficiaryLayouts };

export type Tables = Silver<typeof layouts>;
export type RowIn<Name extends keyof Tables> = Tables[Name]['row'];
