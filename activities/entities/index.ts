import type { CaptureProgress, CaptureStart } from '../../domain/entities/run';
import { activity } from '../activity';
import type { Resources } from '../context';
import { createCaptureSteps } from './capture';

export interface EntityActivities {
  readonly startCapture: (input: unknown) => Promise<CaptureStart>;
  readonly applyChanges: (input: unknown) => Promise<CaptureProgress>;
}

export function createEntityActivities(resources: Resources): EntityActivities {
  const { startCapture, applyChanges } = createCaptureSteps(resources);
  return { startCapture: activity(startCapture), applyChanges: activity(applyChanges) };
}
