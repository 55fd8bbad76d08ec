import { executeChild, proxyActivities, workflowInfo } from '@temporalio/workflow';
import type { JobActivities } from '../../activities/job-steps';
import { runGraph } from '../../domain/pipeline/scheduler';
import { stepOptions } from '../../workflows/activity-options';

/** The real polish, except that it goes through the same graph from the other end. */
export async function polish(input: unknown) {
  const { workflowId, firstExecutionRunId } = workflowInfo();
  const { nodes } = await proxyActivities<JobActivities>(stepOptions('Plan')).planJob({ kind: 'polish', input });
  await runGraph([...nodes.slice(0, -1).reverse(), nodes.at(-1)!], 16, (node) =>
    executeChild(node.workflow!, { workflowId: `${workflowId}/${node.name}/${firstExecutionRunId.slice(-8)}` }),
  );
}
