import { once } from 'node:events';
import { BatchStore } from '../../adapters/batches/batch-store';
import { oidcAuthenticator } from '../../adapters/batches/oidc';
import { Streams } from '../../adapters/batches/streams';
import { withAdmin } from '../../adapters/kafka/admin';
import { openKafka } from '../../adapters/kafka/client';
import { Home } from '../../adapters/storage/home';
import { type AuthFlags, oidcSettings, type StreamFlags, streamSettings } from '../../domain/batches/settings';
import type { Timing } from '../../domain/batches/tracker';
import { InputError, messageOf, UsageError } from '../../domain/errors';
import { kafkaConnection, requireKafka } from '../../domain/kafka-settings';
import { withTracking } from '../../workers/batches/session';
import type { Invocation } from '../command';
import { PREFIX } from './api/openapi';
import { createApi } from './api/server';
import { OwnBatches } from './own-batches';

export interface ServeFlags extends AuthFlags, StreamFlags {
  readonly host: string;
  readonly port: number;
  readonly brokers?: string;
  readonly validation: boolean;
}

export async function serve({ settings, signal, say, print }: Invocation, flags: ServeFlags): Promise<void> {
  if (flags.port > 65_535) throw new UsageError('A port is at most 65535.');
  const config = await settings.config();
  const oidc = oidcSettings(config.batches, process.env, flags);
  const kafka = requireKafka(kafkaConnection(config.kafka, process.env, flags.brokers));
  const isValidating = flags.validation && config.batches?.validation !== false;
  const timingOf = (topic: string): Timing => streamSettings(config.batches, topic, flags).timing;
  // A mistake in any stream's settings is told now, not at its first batch.
  ['', ...Object.keys(config.batches?.streams ?? {})].forEach(timingOf);

  const auth = oidc && { authenticate: await oidcAuthenticator(oidc), adminScope: oidc.adminScope };
  const store = new BatchStore(await Home.open(settings.home));
  const clients = await openKafka(kafka, say);
  await withAdmin(clients, async (admin) => {
    const streams = new Streams(clients, admin);
    await streams.topics();
    await withTracking(settings, { kafka, signal, say, isService: true }, async (tracking) => {
      const batches = new OwnBatches(store, tracking.trackers, { isValidating, timingOf });
      const health = {
        'the home': () => store.tenants(),
        Kafka: () => streams.topics(),
        Temporal: tracking.isTemporalWell,
      };
      const api = createApi({ services: { batches, streams, isValidating }, auth, health, say });
      try {
        const origin = await api.listen({ host: flags.host, port: flags.port }).catch((error: unknown) => {
          throw new InputError(`The API cannot listen on ${flags.host}:${flags.port}: ${messageOf(error)}`);
        });
        const url = origin + PREFIX;
        if (!auth) say('Authentication is off: anyone who can connect may do anything.');
        print(
          { url, validation: isValidating, auth: auth !== undefined },
          `The Management API is at ${url}, with validation ${isValidating ? 'on' : 'off'}. Ctrl-C stops.`,
        );
        if (!tracking.signal.aborted) await once(tracking.signal, 'abort');
      } finally {
        await api.close();
      }
    });
  });
}
