import { join } from 'node:path';
import { MongoClient } from 'mongodb';
import { tempFolder } from '../folders';
import { freePort, installed, startServer } from './process';

/** A server that speaks MongoDB's protocol, on a free port. */
export async function startFerretdb() {
  const address = `127.0.0.1:${await freePort()}`;
  const client = new MongoClient(`mongodb://${address}/?directConnection=true`, {
    serverSelectionTimeoutMS: 2000,
    // Left to itself, the driver loads this with an import() that Jest does not allow.
    runtimeAdapters: { os: process.getBuiltinModule('node:os') },
  });
  const command = [join(installed('ferretdb'), 'ferretdb'), address, tempFolder()];
  const server = await startServer(command, () => client.connect());
  return {
    address,
    client,
    async stop() {
      await client.close();
      await server.stop();
    },
  };
}
