import type { Resources } from '../context';

export function createEntityActivities(resources: Resources): object {
  void resources;
  return {};
}
