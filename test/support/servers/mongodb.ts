import { join } from 'node:path';
import { MongoClient } from 'mongodb';
import { tempFolder } from '../folders';
import { freePort, installed, startServer } from './process';

const auth = { username: 'burnish', password: 'p@ss/word' };
// Left to itself, the driver loads this with an import() that Jest does not allow.
const options = { serverSelectionTimeoutMS: 2000, runtimeAdapters: { os: process.getBuiltinModule('node:os') } };

/** A MongoDB server on a free port, which wants a password. Give `env` to a command to let it in. */
export async function startMongodb() {
  const port = await freePort();
  const address = `127.0.0.1:${port}`;
  const flags = ['--bind_ip', '127.0.0.1', '--port', `${port}`, '--dbpath', tempFolder(), '--nounixsocket', '--auth'];
  // Until there is a user, a client on loopback may make the first.
  const first = new MongoClient(`mongodb://${address}`, options);
  const server = await startServer([join(installed('mongodb'), 'env/bin/mongod'), ...flags], () => first.connect());
  await first.db('admin').command({ createUser: auth.username, pwd: auth.password, roles: ['root'] });
  await first.close();
  const client = await MongoClient.connect(`mongodb://${address}`, { ...options, auth });
  return {
    address,
    client,
    env: { MONGODB_USERNAME: auth.username, MONGODB_PASSWORD: auth.password },
    async stop() {
      await client.close();
      await server.stop();
    },
  };
}
