import type { Silver } from '../../../domain/claims/partner';
import { beneficiaryLayouts } from './beneficiaries';
import { partALayouts } from './part-a';
import { partBLayouts } from './part-b';
import { partDLayouts } from './part-d';
import { cclf0 } from './summary';

export const layouts = { cclf0, ...partALayouts, ...partBLayouts, ...partDLayouts, ...beneficiaryLayouts };

export type Tables = Silver<typeof layouts>;
export type RowIn<Name extends keyof Tables> = Tables[Name]['row'];
