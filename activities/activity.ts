import { ApplicationFailure, Context } from '@temporalio/activity';
import { errorField, isInputError, messageOf } from '../domain/errors';

const HEARTBEAT_MS = 1000;

/**
 * Makes an activity of some work. It heartbeats on a timer, since a long query reports no progress and cancellation
 * reaches only an activity that heartbeats. Bad input fails for good; anything else is tried again.
 */
export function activity<Input, Result>(
  work: (input: Input, signal: AbortSignal) => Promise<Result>,
): (input: Input) => Promise<Result> {
  return async (input) => {
    const context = Context.current();
    context.heartbeat();
    const heart = setInterval(() => context.heartbeat(), HEARTBEAT_MS);
    try {
      return await work(input, context.cancellationSignal);
    } catch (error) {
      context.cancellationSignal.throwIfAborted();
      // A fresh failure, so that no cause or detail of the original reaches the history.
      throw ApplicationFailure.create({
        message: messageOf(error),
        type: errorField(error, 'name'),
        nonRetryable: isInputError(error),
      });
    } finally {
      clearInterval(heart);
    }
  };
}
