import type { Resources } from '../context';

export function createBatchActivities(resources: Resources): object {
  void resources;
  return {};
}
