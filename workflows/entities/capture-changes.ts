import {
  continueAsNew,
  defineQuery,
  proxyActivities,
  setCurrentDetails,
  setHandler,
  sleep,
  workflowInfo,
} from '@temporalio/workflow';
import type { EntityActivities } from '../../activities/entities';
import { capture, type CaptureResult, type CaptureStart } from '../../domain/entities/run';
import { type JobProgress, PROGRESS_QUERY } from '../../domain/pipeline/job';
import { stepOptions } from '../activity-options';
import { withPlainFailure } from '../failures';

/**
 * Applies change events to an entity: once over files, or without end over a topic.
 * Input: `{"entity": "member", "from": "kafka://localhost:9092/person_mdm"}`. `resumed` is the workflow's own.
 */
export async function captureChanges(input: unknown, resumed?: CaptureStart): Promise<CaptureResult> {
  setHandler(defineQuery<JobProgress[]>(PROGRESS_QUERY), () => []);
  const { startCapture } = proxyActivities<EntityActivities>(stepOptions('Check the source'));
  const start = resumed ?? (await withPlainFailure(startCapture(input)));
  const options = stepOptions('Apply changes');
  // A stream waits out a broker or a sink that is down, however long that takes.
  const { applyChanges } = proxyActivities<EntityActivities>(
    start.isEndless ? { ...options, retry: { initialInterval: '1 second', maximumInterval: '30 seconds' } } : options,
  );
  return capture(start, {
    advance: () => withPlainFailure(applyChanges(input)),
    wait: sleep,
    async report({ read, errors, entities }) {
      setCurrentDetails(`${read} events read, ${errors} errors, ${entities} entities`);
      if (workflowInfo().continueAsNewSuggested) await continueAsNew<typeof captureChanges>(input, start);
    },
  });
}
