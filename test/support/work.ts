import type { WorkContext } from '../../activities/context';
import type { BurnishConfig } from '../../domain/config';
import { directRunner } from '../../workers/direct';
import { ProcessResources } from '../../workers/resources';
import { resolveSettings } from '../../workers/settings';
import { tempFolder } from './folders';

const opened: ProcessResources[] = [];
afterAll(() => Promise.all(opened.map((resources) => resources.close())));

/** A home of its own, with the real adapters, in the test's process. */
export async function openHome(config: BurnishConfig = {}, home = tempFolder()) {
  const resources = await ProcessResources.open(await resolveSettings({ home, config }));
  opened.push(resources);
  return {
    home,
    resources,
    runJob: directRunner(resources),
    work: <T>(run: (context: WorkContext) => Promise<T>) => resources.work({}, run),
  };
}
