import type { IsoDate } from '../../dates';
import type { AnyModel, ModelGroup } from '../../pipeline/model';
import { goldModel } from '../gold-tables';
import { linesOfBusiness } from '../normalise';
import type { Staging } from '../staging';
import { withGoldIds } from './indices';
import { memberMonths } from './member-months';
import { latestWord, mergeSpans } from './spans';

const PLAN = ['member_id', 'line_of_business', 'plan_id', 'plan_name', 'group_id', 'group_name'] as const;

function eligibility(staging: Staging): AnyModel {
  const spans = withGoldIds(staging.rows('eligibility')).select((span) => ({
    ...span,
    surrogate_id: span._surrogate_id,
  }));
  const merged = mergeSpans(latestWord(spans, PLAN), PLAN).select((span) => ({
    ...span,
    ...linesOfBusiness(staging.partner, span.line_of_business),
  }));
  return goldModel('eligibility', staging.partner.name, merged);
}

function attribution(staging: Staging): AnyModel {
  const keys = ['member_id', 'provider_id'] as const;
  const spans = withGoldIds(staging.rows('attribution')).select((span) => ({
    ...span,
    surrogate_id: span._surrogate_id,
  }));
  return goldModel('attribution', staging.partner.name, mergeSpans(latestWord(spans, keys), keys));
}

export function coverageGroup(staging: Staging, shard: IsoDate): ModelGroup {
  return {
    name: 'coverage',
    label: 'Transform eligibility, attribution and member months',
    models: [
      eligibility(staging),
      attribution(staging),
      goldModel('member_month', staging.partner.name, memberMonths(shard)),
    ],
  };
}
