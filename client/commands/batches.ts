import { type Command, Option } from 'commander';
import { UsageError } from '../../domain/errors';
import type { SendFlags } from '../batches/send';
import type { ServeFlags } from '../batches/serve';
import type { ValidateFlags } from '../batches/validate';
import { invoke, parseCount } from '../command';

const TOPIC = 'ingest.<tenant>.<stream>.in';
const VALIDATORS = 'passthrough, fhir, a JSON Schema file, or one of your own';
const KAFKA_ONLY = ['topic', 'brokers', 'api', 'detach', 'idHeader'];

const brokersOption = (): Option => new Option('--brokers <list>', 'host:port,… (default: KAFKA_BROKERS)');
const apiOption = (): Option => new Option('--api <url>', "someone else's Management API, in place of this home's");
const idHeaderOption = (): Option => new Option('--id-header <name>', "the header that holds a record's id");

function withTimingOptions(command: Command): Command {
  return command
    .option('--completion-delay <time>', 'how long a whole batch waits for records in excess (default: 5m)')
    .option('--deadline <time>', 'how long a short batch waits for its next record before it fails (default: 1h)');
}

export function addBatchCommands(program: Command): void {
  program.commandsGroup('Batches:');

  const serve = program
    .command('serve')
    .summary('run the Management API')
    .description('run the Management API for tenants, streams and batches')
    .option('--host <address>', 'where to listen', '127.0.0.1')
    .option('--port <number>', 'the port; 0 takes any that is free', parseCount, 1323)
    .addOption(brokersOption())
    .option('--oidc-issuer <url>', 'who issues the bearer tokens')
    .option('--oidc-audience <name>', 'whom the tokens must be for')
    .addOption(
      new Option('--no-auth', 'let anyone who can connect do anything').conflicts(['oidcIssuer', 'oidcAudience']),
    )
    .option('--no-validation', 'complete a batch at sendComplete, without counting its records');
  withTimingOptions(serve).action((flags: ServeFlags, command: Command) =>
    invoke(command, async (invocation) => (await import('../batches/serve')).serve(invocation, flags)),
  );

  const validate = program
    .command('validate')
    .summary("validate a stream's records")
    .description("validate a stream's records and count them into their batches")
    .requiredOption('--topic <name>', TOPIC)
    .option('--validator <name>', VALIDATORS)
    .addOption(brokersOption())
    .option('--group <id>', 'the consumer group (default: burnish-validate.<topic>)')
    .addOption(idHeaderOption())
    .addOption(apiOption());
  withTimingOptions(validate).action((flags: ValidateFlags, command: Command) =>
    invoke(command, async (invocation) => (await import('../batches/validate')).validate(invocation, flags)),
  );

  program
    .command('batch')
    .description('send a file as a batch, with or without Kafka')
    .command('send')
    .description('validate a JSON Lines file into a folder, or produce it to Kafka')
    .argument('<file>')
    .option('--validator <name>', `with --to: ${VALIDATORS}`)
    .addOption(new Option('--to <folder>', 'write the results here, and use no Kafka').conflicts(KAFKA_ONLY))
    .option('--invalid-threshold <count>', 'fail the batch at this many invalid records (default: never)', parseCount)
    .option('--name <text>', "the batch's name (default: the file's)")
    .option('--data-type <text>', "the batch's dataType", 'jsonl')
    .addOption(new Option('--topic <name>', `produce to ${TOPIC}`).conflicts('validator'))
    .addOption(brokersOption())
    .addOption(apiOption())
    .addOption(idHeaderOption())
    .option('--no-validation', 'with --topic: the API runs with validation off')
    .option('--detach', 'with --topic: return once the records are sent')
    .action((file: string, flags: SendFlags, command: Command) =>
      invoke(command, async (invocation) => {
        const { to, topic } = flags;
        if (to) return (await import('../batches/send-to-folder')).sendToFolder(invocation, file, to, flags);
        if (topic) return (await import('../batches/send-to-kafka')).sendToKafka(invocation, file, topic, flags);
        throw new UsageError('Give --to, for a folder of results, or --topic, to produce to Kafka.');
      }),
    );
}
