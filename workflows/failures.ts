import { ActivityFailure, ChildWorkflowFailure, isCancellation } from '@temporalio/workflow';

/** Temporal wraps a failure once for each level that it passes. The UI shows the outermost, so this unwraps it. */
export async function withPlainFailure<T>(work: Promise<T>): Promise<T> {
  try {
    return await work;
  } catch (error) {
    const isWrapper = error instanceof ActivityFailure || error instanceof ChildWorkflowFailure;
    throw isWrapper && error.cause && !isCancellation(error) ? error.cause : error;
  }
}
