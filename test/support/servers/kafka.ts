import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { openKafka } from '../../../adapters/kafka/client';
import { kafkaConnection } from '../../../domain/kafka-settings';
import { isListening } from '../../../workers/temporal/dev-server';
import { eventually } from '../command';
import { writeFiles } from '../folders';
import { freePort, installed, startServer } from './process';

const JAVA_OPTIONS = [
  '-Xmx512m',
  '-XX:+UseSerialGC',
  '-XX:TieredStopAtLevel=1',
  '-Xverify:none',
  '-Djava.net.preferIPv4Stack=true',
];

interface Extras {
  listeners?: string[];
  properties?: string[];
  /** Such as `SCRAM-SHA-256=[name=ann,password=secret]`. */
  scramUsers?: string[];
}

/** A real broker on a free port. Give `env` to a command to have it use this one. */
export async function startKafka(more: Extras = {}) {
  const [port, controllerPort] = [await freePort(), await freePort()];
  const listeners = [`PLAINTEXT://127.0.0.1:${port}`, `CONTROLLER://127.0.0.1:${controllerPort}`];
  const cwd = writeFiles({
    'server.properties': [
      'process.roles=broker,controller',
      'node.id=1',
      `controller.quorum.voters=1@127.0.0.1:${controllerPort}`,
      'controller.listener.names=CONTROLLER',
      `listeners=${[...listeners, ...(more.listeners ?? [])].join(',')}`,
      'listener.security.protocol.map=PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT,SASL_SSL:SASL_SSL',
      'log.dirs=data',
      // A start, and a stop, that do not wait for heartbeats or for memory that no test needs.
      'broker.heartbeat.interval.ms=200',
      'log.cleaner.dedupe.buffer.size=2097152',
      'auto.create.topics.enable=false',
      'group.initial.rebalance.delay.ms=0',
      'group.min.session.timeout.ms=1000',
      'offsets.topic.replication.factor=1',
      'offsets.topic.num.partitions=1',
      'transaction.state.log.replication.factor=1',
      'transaction.state.log.min.isr=1',
      'transaction.state.log.num.partitions=1',
      'transaction.abort.timed.out.transaction.cleanup.interval.ms=1000',
      ...(more.properties ?? []),
    ],
  });
  const java = [...JAVA_OPTIONS, '-cp', join(installed('kafka'), 'libs/*')];
  const format = ['kafka.tools.StorageTool', 'format', '-t', 'MkU3OEVBNTcwNTJENDM2Qk', '-c', 'server.properties'];
  const users = (more.scramUsers ?? []).flatMap((user) => ['--add-scram', user]);
  await promisify(execFile)('java', [...java, ...format, ...users], { cwd });
  const start = () =>
    startServer(['java', ...java, 'kafka.Kafka', 'server.properties'], () => isListening(port), { cwd });
  let server = await start();

  const env = { KAFKA_BROKERS: `127.0.0.1:${port}` };
  const clients = await openKafka(kafkaConnection(undefined, env)!, () => undefined);
  const admin = clients.kafka.admin();
  await admin.connect();
  await eventually(() => admin.listTopics().catch(() => false));
  return {
    ...clients,
    brokers: env.KAFKA_BROKERS,
    env,
    admin,
    async createTopic(topic: string, numPartitions = 1) {
      await admin.createTopics({ topics: [{ topic, numPartitions }], timeout: 60_000 });
      await eventually(async () => (await admin.listTopics()).includes(topic));
    },
    /** Stops the broker, and starts it again on the same data once `meanwhile` is done. */
    async outage(meanwhile: () => Promise<unknown>) {
      await server.stop();
      await meanwhile().finally(async () => (server = await start()));
    },
    async stop() {
      await admin.disconnect();
      await server.stop();
    },
  };
}
