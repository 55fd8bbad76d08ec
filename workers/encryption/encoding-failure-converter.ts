import { DefaultFailureConverter } from '@temporalio/common';

// The SDK loads this by its path, for clients and activities. Workflows have theirs in the bundle.
export const failureConverter = new DefaultFailureConverter({ encodeCommonAttributes: true });
