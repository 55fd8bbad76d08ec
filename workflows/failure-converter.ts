import { DefaultFailureConverter } from '@temporalio/common';

/**
 * Moves a failure's message and stack into a payload, where the codec encrypts them. Without a key that would hide
 * nothing and only make histories harder to read, so a worker with a key sets this flag before the bundle runs.
 */
export const failureConverter = new DefaultFailureConverter({
  encodeCommonAttributes: Reflect.get(globalThis, 'burnishEncodesFailures') === true,
});
