// Gives each sink the entities that changed since it was last served. A new sink therefore gets them all.
import { openKafkaSink } from '../../adapters/entities/kafka-sink';
import type { Sink } from '../../adapters/entities/ports';
import { registerSchemas } from '../../adapters/entities/schema-registry';
import { openMongoSink } from '../../adapters/mongo/mongo-sink';
import { listed } from '../../domain/entities/entity';
import { keyObjectOf, keyValuesOf } from '../../domain/entities/mapping';
import { type CaptureRequest, type SinkAddress, sinkAt } from '../../domain/entities/request';
import type { EntityState } from '../../domain/entities/state';
import { changesSince } from '../../domain/entities/tables';
import type { EntityTable } from './entity-table';
import { feedMemberIndex, memberIndexKeyOf } from './feed-member-index';
import { kafkaAt } from './kafka';

type Outside = Exclude<SinkAddress, { kind: 'member-index' }>;

async function openSink(address: Outside, request: CaptureRequest, { entity, context }: EntityTable): Promise<Sink> {
  if (address.kind === 'mongodb') return openMongoSink(address);
  const registry = request.schemaRegistry ?? (process.env.SCHEMA_REGISTRY_URL || context.config.schemaRegistry);
  const ids = registry ? await registerSchemas(registry, address.topic, entity) : undefined;
  return openKafkaSink(await kafkaAt(address.brokers, context.config), address.topic, ids);
}

async function send(sink: Sink, table: EntityTable, state: EntityState, after: number): Promise<void> {
  const names = listed(table.entity.key);
  try {
    await table.stream(changesSince(table.entity.name, after), table.bindings(state, after), (rows) => {
      table.context.signal.throwIfAborted();
      const changes = rows.flatMap(({ key, document }) =>
        // A row that was stored before a reset, under a key of other fields, has no place among these.
        typeof key === 'string' && keyValuesOf(key).length === names.length
          ? [{ key: keyObjectOf(names, key), document: typeof document === 'string' ? document : null }]
          : [],
      );
      return sink.write(changes);
    });
  } finally {
    await sink.close();
  }
}

/** A stream waits for a sink that is down, so one that is wrong must show before it starts. */
export async function checkSinks(request: CaptureRequest, table: EntityTable): Promise<void> {
  for (const address of request.to.map((location) => sinkAt(location, request.entity))) {
    if (address.kind === 'member-index') memberIndexKeyOf(table, address.partner);
    else await (await openSink(address, request, table)).close();
  }
}

/** Says whether every sink has the latest batch. */
export async function deliver(request: CaptureRequest, table: EntityTable): Promise<boolean> {
  let areCurrent = true;
  for (const address of request.to.map((location) => sinkAt(location, request.entity))) {
    const name = Object.values(address).join(' ');
    const state = await table.state();
    const after = state.delivered[name] ?? 0;
    if (!state.parts.some(({ upTo }) => upTo > after)) continue;
    if (address.kind === 'member-index') await feedMemberIndex(table, address.partner, state, after);
    else await send(await openSink(address, request, table), table, state, after);
    // This may move the mark back: if another run sent newer values meanwhile, these overwrote them, so they go again.
    const latest = await table.markDelivered(name, state);
    areCurrent &&= latest.batch === state.batch;
  }
  return areCurrent;
}
