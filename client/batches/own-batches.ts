import { type BatchStore, newBatchId } from '../../adapters/batches/batch-store';
import { type Batch, type Change, type NewBatch, startBatch, viewOf } from '../../domain/batches/batch';
import { isOpen } from '../../domain/batches/status';
import type { BatchRef, Timing } from '../../domain/batches/tracker';
import type { Trackers } from '../../workers/batches/trackers';

export interface OwnBatchesOptions {
  readonly isValidating: boolean;
  readonly timingOf: (topic: string) => Timing;
}

/** Changes this home's batches, and keeps their trackers told. */
export class OwnBatches {
  constructor(
    readonly store: BatchStore,
    private readonly trackers: Trackers,
    private readonly options: OwnBatchesOptions,
  ) {}

  create(tenant: string, given: NewBatch, integratorId: string): Promise<Batch> {
    const batch = startBatch(given, newBatchId(), integratorId, new Date());
    return this.tracked({ tenant, id: batch.id }, batch.topic, () => this.store.create(tenant, batch));
  }

  change(tenant: string, { id, topic }: Pick<Batch, 'id' | 'topic'>, change: Change): Promise<Batch> {
    return this.tracked({ tenant, id }, topic, () =>
      this.store.change({ tenant, id }, change, this.options.isValidating),
    );
  }

  async deleteTenant(tenant: string): Promise<void> {
    const open = (await this.store.list(tenant)).filter(({ status }) => isOpen(status));
    await this.store.deleteTenant(tenant);
    for (const { id, topic } of open) await this.trackers.changed({ tenant, id }, this.options.timingOf(topic));
  }

  /**
   * The tracker hears of a change before and after it is stored. If the first signal fails, nothing has changed; if
   * the second does, the tracker finds the change for itself. So a stored change is always announced.
   */
  private async tracked(ref: BatchRef, topic: string, write: () => Promise<Batch>): Promise<Batch> {
    const timing = this.options.timingOf(topic);
    await this.trackers.changing(ref, timing);
    let batch: Batch | undefined;
    try {
      return (batch = await write());
    } finally {
      await this.trackers.changed(ref, timing, batch && viewOf(batch)).catch(() => undefined);
    }
  }
}
