import { UsageError } from '../../domain/errors';
import { diskStore } from './disk-store';
import type { Store } from './store';
import { schemeOf } from './urls';

export function storeFor(url: string): Promise<Store> {
  const scheme = schemeOf(url);
  if (scheme === undefined) return Promise.resolve(diskStore);
  return Promise.reject(new UsageError(`Files cannot be read from or written to ${scheme}:// locations.`));
}
