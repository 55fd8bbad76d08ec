// The Claim and Claim Line Feed, which CMS sends each month to every Medicare accountable care organisation.
import { definePartner } from '../../domain/claims/partner';
import { FEE_FOR_SERVICE } from '../medicare';
import { beneficiaries } from './beneficiaries';
import { layouts } from './layouts';
import { partA } from './part-a';
import { partB } from './part-b';
import { partD } from './part-d';

export const cclf = definePartner({
  name: 'cclf',
  layouts,
  enrolMembersFrom: ['cclf8'],
  providerIdsAreNpis: true,
  versions: { professional: 'reversal', facility: 'reversal', pharmacy: 'reversal' },
  linesOfBusiness: { [FEE_FOR_SERVICE]: ['medicare', 'fee_for_service'] },
  transformers: (silver) => [...beneficiaries(silver), ...partA(silver), ...partB(silver), partD(silver)],
});
