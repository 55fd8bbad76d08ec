import { type KafkaClients, openKafka } from '../../adapters/kafka/client';
import type { BurnishConfig } from '../../domain/config';
import { kafkaConnection, requireKafka } from '../../domain/kafka-settings';

/** A URL names the brokers at most. TLS and SASL come from the settings of the process that connects. */
export function kafkaAt(brokers: string | undefined, config: BurnishConfig): Promise<KafkaClients> {
  const connection = requireKafka(kafkaConnection(config.kafka, process.env, brokers));
  return openKafka(connection, (line) => process.stderr.write(`${line}\n`));
}
