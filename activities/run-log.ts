// A partner's or a pipeline's runs, and how they and a prune keep out of each other's way: each first writes that it is
// there, and only then looks for the other. So at least one of the two sees the other, on any store and with no lock.
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { type Run, runSchema } from '../domain/pipeline/runs';
import { isInputError, messageOf } from '../domain/errors';
import { compareText } from '../domain/objects';
import type { WorkContext } from './context';

const noticeSchema = z.object({ format: z.literal(1), until: z.number() });
/** A prune renews its notice well within this, so one that was killed holds runs up for no longer. */
const NOTICE_MS = 60_000;
const MAX_NOTE_LENGTH = 2000;

export class RunLog {
  private readonly runs: string;
  private readonly notices: string;

  constructor(
    owner: { readonly name: string },
    private readonly context: WorkContext,
    folder: 'partners' | 'pipelines' = 'partners',
  ) {
    this.runs = `${folder}/${owner.name}/runs`;
    this.notices = `${folder}/${owner.name}/pruning`;
  }

  /** Records a run, and returns once no prune is at work. */
  async begin(kind: string, project: string): Promise<Run> {
    const { home, warehouse, signal } = this.context;
    const now = new Date().toISOString();
    const run: Run = {
      format: 1,
      id: `${now.replace(/\D/g, '')}-${randomUUID().slice(0, 8)}`,
      kind,
      project,
      engine: warehouse.engine.dialect.name,
      startedAt: now,
      updatedAt: now,
      state: 'running',
      note: '',
    };
    await home.create(this.pathOf(run.id), run);
    await this.recordingFailure(run, undefined, async () => {
      while (await this.isPruning()) await sleep(200, undefined, { signal });
    });
    return run;
  }

  read(id: string): Promise<Run | undefined> {
    return this.context.home.read(this.pathOf(id), runSchema);
  }

  /** Newest first. Records are read only as they are asked for. */
  async *newestFirst(): AsyncGenerator<Run> {
    for (const path of (await this.recordsIn(this.runs)).sort(compareText).reverse()) {
      const run = await this.context.home.read(path, runSchema);
      if (run) yield run;
    }
  }

  change(run: Run, changes: Partial<Run>): Promise<void> {
    const changed: Run = { ...run, retrying: undefined, updatedAt: new Date().toISOString(), ...changes };
    return this.write(this.pathOf(run.id), changed);
  }

  /** `step` names the work where a retry would go on with the same run. */
  async recordingFailure<T>(run: Run, step: string | undefined, work: () => Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (error) {
      const { aborted } = this.context.signal;
      const note = aborted ? 'Stopped.' : messageOf(error).slice(0, MAX_NOTE_LENGTH);
      // A worker that shuts down aborts its steps too, and another worker then takes them up.
      const retrying = isInputError(error) && !aborted ? undefined : step;
      // The caller needs the cause more than any fault in writing it down.
      await this.read(run.id)
        .then((now) =>
          now?.state === 'done' || now?.givenUp ? undefined : this.change(run, { state: 'failed', note, retrying }),
        )
        .catch(() => undefined);
      throw error;
    }
  }

  remove(run: Run): Promise<void> {
    const { home } = this.context;
    return home.store.remove(home.urlOf(this.pathOf(run.id)));
  }

  /** Holds new runs back during `work`, which must call `confirm` before each removal. */
  async whilePruning<T>(work: (confirm: () => Promise<void>) => Promise<T>): Promise<T> {
    const { home, signal } = this.context;
    const path = `${this.notices}/${randomUUID()}.json`;
    let until = Date.now() + NOTICE_MS;
    const extend = async (): Promise<void> => {
      const next = Date.now() + NOTICE_MS;
      if (Date.now() > until) return;
      await this.write(path, { format: 1, until: next });
      if (Date.now() <= until) until = next;
    };
    await this.write(path, { format: 1, until });
    let extending = Promise.resolve();
    const timer = setInterval(() => void (extending = extending.then(extend).catch(() => undefined)), NOTICE_MS / 6);
    try {
      return await work(async () => {
        signal.throwIfAborted();
        await extending;
        if (Date.now() > until) throw new Error('The prune was held up, and a run may have begun. Prune again.');
      });
    } finally {
      clearInterval(timer);
      await extending;
      await home.store.remove(home.urlOf(path));
    }
  }

  private async isPruning(): Promise<boolean> {
    const paths = await this.recordsIn(this.notices);
    const notices = await Promise.all(paths.map((path) => this.context.home.read(path, noticeSchema)));
    return notices.some((notice) => notice && notice.until > Date.now());
  }

  private async recordsIn(folder: string): Promise<string[]> {
    return (await this.context.home.list(folder)).filter((path) => path.endsWith('.json'));
  }

  private pathOf(id: string): string {
    return `${this.runs}/${id}.json`;
  }

  private write(path: string, record: object): Promise<void> {
    const { home } = this.context;
    return home.store.write(home.urlOf(path), JSON.stringify(record));
  }
}
