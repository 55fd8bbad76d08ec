import type { DataConverter } from '@temporalio/common';
import { builtFile } from '../../adapters/build-info';
import { configuredCodec } from './codec';

/** The same for every client and worker. Nothing where no key is set. */
export function encryptingConverter(): DataConverter | undefined {
  const codec = configuredCodec();
  return (
    codec && {
      payloadCodecs: [codec],
      failureConverterPath: builtFile('workers/encryption/encoding-failure-converter.js'),
    }
  );
}
