import { UsageError } from '../../domain/errors';
import { diskStore } from './disk-store';
import type { ObjectService } from './object-service';
import { ObjectStore } from './object-store';
import type { Store } from './store';
import { endpointFrom, schemeOf } from './urls';

const opened = new Map<string, Promise<Store>>();

function storeAt(scheme: string, endpoint: string | undefined, connect: () => Promise<ObjectService>): Promise<Store> {
  const key = `${scheme} ${endpoint}`;
  const store = opened.get(key) ?? connect().then((service) => new ObjectStore(service));
  opened.set(key, store);
  return store;
}

/** A cloud's client is loaded only when a URL asks for it. */
export async function storeFor(url: string): Promise<Store> {
  const scheme = schemeOf(url);
  if (scheme === undefined) return diskStore;
  if (scheme === 's3') {
    const endpoint = endpointFrom('AWS_ENDPOINT_URL_S3') ?? endpointFrom('AWS_ENDPOINT_URL');
    return storeAt(scheme, endpoint, async () => new (await import('./s3-service')).S3Service(endpoint));
  }
  if (scheme === 'gs') {
    const endpoint = endpointFrom('STORAGE_EMULATOR_HOST');
    return storeAt(scheme, endpoint, async () => new (await import('./gcs-service')).GcsService(endpoint));
  }
  throw new UsageError(`Files cannot be read from or written to ${scheme}:// locations. Use a path, gs:// or s3://.`);
}
