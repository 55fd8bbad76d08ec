import type { AnyBulkWriteOperation } from 'mongodb';
import { isRecord } from '../../domain/entities/event';
import { errorField, InputError, messageOf } from '../../domain/errors';
import type { EntityChange, Sink } from '../entities/ports';
import { optionalPackage } from '../optional-package';

const TIMEOUT_MS = 10_000;
const UNAUTHORIZED = 13;

export interface Collection {
  readonly server: string;
  readonly database: string;
  readonly collection: string;
}

type Stored = { _id: string | number };

function operationOf({ key, document }: EntityChange): AnyBulkWriteOperation<Stored> {
  const [only, ...others] = Object.values(key);
  const isPlain = others.length === 0 && (typeof only === 'string' || typeof only === 'number');
  const filter = { _id: isPlain ? only : JSON.stringify(key) };
  const replacement: unknown = JSON.parse(document ?? 'null');
  return isRecord(replacement) ? { replaceOne: { filter, replacement, upsert: true } } : { deleteOne: { filter } };
}

/** A server's complaint about a write quotes the document, so only its code is passed on. */
function withoutValues(error: unknown, { database, collection }: Collection): Error {
  const code = isRecord(error) && typeof error.code === 'number' ? `, code ${error.code}` : '';
  return new Error(`MongoDB did not take a write to ${database}.${collection} (${errorField(error, 'name')}${code}).`);
}

/** One document for each entity, with its key as `_id`. */
export async function openMongoSink(target: Collection): Promise<Sink> {
  const { MongoClient } = await optionalPackage('mongodb', 'Writing to MongoDB', () => import('mongodb'));
  const { MONGODB_USERNAME: username, MONGODB_PASSWORD: password } = process.env;
  const options = { serverSelectionTimeoutMS: TIMEOUT_MS, ...(username ? { auth: { username, password } } : {}) };
  const client = await (async () => MongoClient.connect(target.server, options))().catch((error: unknown) => {
    const Failure = /Network|Selection/.test(errorField(error, 'name') ?? '') ? Error : InputError;
    throw new Failure(`MongoDB cannot be used at ${target.server.split('?')[0]}: ${messageOf(error)}`);
  });
  const collection = client.db(target.database).collection<Stored>(target.collection);
  // A server lets anyone connect, so only a write shows whether it will take ours. This one matches nothing.
  await collection.deleteOne({ _id: { $in: [] } }).catch(async (error: unknown) => {
    await client.close();
    if (!isRecord(error) || error.code !== UNAUTHORIZED) throw withoutValues(error, target);
    throw new InputError(
      `MongoDB allows no writes to ${target.database}.${target.collection}. ` +
        'Set MONGODB_USERNAME and MONGODB_PASSWORD to those of a user who may write there.',
    );
  });
  return {
    async write(changes) {
      if (changes.length === 0) return;
      await collection.bulkWrite(changes.map(operationOf), { ordered: false }).catch((error: unknown) => {
        throw withoutValues(error, target);
      });
    },
    close: () => client.close(),
  };
}
