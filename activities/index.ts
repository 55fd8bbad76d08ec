import { activity } from './activity';
import { createBatchActivities } from './batches';
import type { Resources } from './context';
import { createEntityActivities } from './entities';
import { createJobSteps } from './job-steps';

/** Every activity that a worker offers. */
export function createActivities(resources: Resources): object {
  const steps = createJobSteps(resources);
  return {
    planJob: activity(steps.planJob),
    runStep: activity(steps.runStep),
    ...createBatchActivities(resources),
    ...createEntityActivities(resources),
  };
}
