import type { Source } from '../source';
import { callCenter } from './call-center';
import { campaignResponse } from './campaign-response';
import { deathMaster } from './death-master';
import { doNotSolicit } from './do-not-solicit';
import { employeeRoster } from './employee-roster';
import { encounter } from './encounter';
import { marketingList } from './marketing-list';
import { newMovers } from './new-movers';
import { physicianRoster } from './physician-roster';
import { prospects } from './prospects';

export const BUILT_IN_SOURCES: readonly Source[] = [
  callCenter,
  doNotSolicit,
  campaignResponse,
  encounter,
  marketingList,
  employeeRoster,
  physicianRoster,
  newMovers,
  prospects,
  deathMaster,
];
