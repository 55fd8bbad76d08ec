import type { Silver } from '../../domain/claims/partner';
import { beneficiaryLayouts } from './beneficiary-layouts';
import { claimLayouts } from './claim-layouts';

export const layouts = { ...beneficiaryLayouts, ...claimLayouts };

export type Tables = Silver<typeof layouts>;
export type RowIn<Name extends keyof Tables> = Tables[Name]['row'];
