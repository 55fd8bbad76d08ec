import { createCaptureSteps } from '../../../activities/entities/capture';
import { openTable, queryEntities, readEntities, readErrors } from '../../../activities/entities/read';
import type { BurnishConfig } from '../../../domain/config';
import { capture } from '../../../domain/entities/run';
import { openHome } from '../work';

/** A home with a worker's steps, run in the test's process. */
export async function openEntityHome(config: BurnishConfig = {}, folder?: string) {
  const home = await openHome(config, folder);
  const steps = createCaptureSteps(home.resources);
  const { signal } = new AbortController();
  const all = (read: typeof readEntities) => (name: string) =>
    home.work(async (context) => {
      const texts: string[] = [];
      await read(openTable(name, context), (some) => void texts.push(...some));
      return texts.map((text) => JSON.parse(text));
    });
  return {
    ...home,
    cdc: async (entity: string, from: string, more: object = {}) =>
      capture(await steps.startCapture({ entity, from, ...more }, signal), {
        advance: () => steps.applyChanges({ entity, from, ...more }, signal),
        wait: async () => {},
        report: () => {},
      }),
    entities: all(readEntities),
    errors: all(readErrors),
    sql: (query: string) => home.work((context) => queryEntities(query, context)),
    state: (name: string) => home.work((context) => openTable(name, context).state()),
  };
}
