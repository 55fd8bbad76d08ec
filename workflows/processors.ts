// The child workflows. They differ only in name, so that the UI says what kind of work each one is.
import { ApplicationFailure, proxyActivities } from '@temporalio/workflow';
import type { JobActivities } from '../activities/job-steps';
import type { TimedOutput } from '../domain/pipeline/graph';
import type { ProcessorTask } from '../domain/pipeline/job';
import { stepOptions } from './activity-options';
import { withPlainFailure } from './failures';

export async function runProcessor(task: ProcessorTask | undefined): Promise<TimedOutput> {
  if (!task?.node) {
    throw ApplicationFailure.nonRetryable('This workflow is one step of a job. Start polish or loadToSilver instead.');
  }
  return withPlainFailure(proxyActivities<JobActivities>(stepOptions(task.node.label)).runStep(task));
}

export const loadFile = runProcessor;
export const buildIndices = runProcessor;
export const runTransformer = runProcessor;
export const persistGold = runProcessor;
