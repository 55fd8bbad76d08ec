import { activity } from '../activity';
import type { Resources, WorkContext } from '../context';
import * as steps from './tracker-steps';

type Activity<Step> = Step extends (context: WorkContext, input: infer Input) => infer Result
  ? (input: Input) => Result
  : never;
export type TrackerActivities = { readonly [Name in keyof typeof steps]: Activity<(typeof steps)[Name]> };

export function createBatchActivities(resources: Resources): TrackerActivities {
  const withContext = <Input, Result>(
    step: (context: WorkContext, input: Input) => Promise<Result>,
  ): ((input: Input) => Promise<Result>) =>
    activity((input: Input, signal) => resources.work({ signal }, (context) => step(context, input)));
  return {
    readBatch: withContext(steps.readBatch),
    announceBatch: withContext(steps.announceBatch),
    isBatchWrittenOut: withContext(steps.isBatchWrittenOut),
    settleBatch: withContext(steps.settleBatch),
    removeRecordIds: withContext(steps.removeRecordIds),
  };
}
