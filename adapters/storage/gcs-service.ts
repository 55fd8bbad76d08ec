import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { type File, type FileMetadata, Storage } from '@google-cloud/storage';
import { PassThroughClient } from 'google-auth-library';
import { z } from 'zod';
import { messageOf } from '../../domain/errors';
import type { ByteRange, ObjectInfo, ObjectName, ObjectService } from './object-service';

/** A resumable upload costs one more request, which a small file is not worth. */
const RESUMABLE_FROM_BYTES = 8 * 2 ** 20;
const answerSchema = z.union([
  z.object({ code: z.number() }).transform(({ code }) => code),
  z.object({ status: z.number() }).transform(({ status }) => status),
]);

function infoOf({ name = '', size, generation, updated, metadata }: FileMetadata): ObjectInfo {
  return {
    key: name,
    size: Number(size ?? 0),
    stamp: String(generation),
    modifiedAt: updated ? Date.parse(updated) : 0,
    writer: metadata?.writer?.toString(),
  };
}

/** Google Cloud Storage, or with an endpoint an emulator, for which no credentials are looked up. */
export class GcsService implements ObjectService {
  private readonly client: Storage;

  constructor(private readonly emulator: string | undefined) {
    const elsewhere = emulator === undefined ? {} : { apiEndpoint: emulator, projectId: 'emulator' };
    this.client = new Storage({ ...elsewhere, retryOptions: { autoRetry: false } });
    // The client reads STORAGE_EMULATOR_HOST too, and then leaves out the API's path.
    if (emulator !== undefined) this.client.baseUrl = `${emulator}/storage/v1`;
  }

  async page(bucket: string, prefix: string, token?: string): Promise<{ objects: ObjectInfo[]; next?: string }> {
    const query = { prefix, pageToken: token, maxResults: 1000, autoPaginate: false };
    const [files, nextQuery] = await this.client.bucket(bucket).getFiles(query);
    const next = z.object({ pageToken: z.string() }).safeParse(nextQuery).data?.pageToken;
    return { objects: files.map(({ metadata }) => infoOf(metadata)), next };
  }

  async head(name: ObjectName): Promise<ObjectInfo> {
    const [metadata] = await this.file(name).getMetadata();
    return infoOf(metadata);
  }

  /** The client's own read stream never ends if the connection breaks, so only its credentials are used. */
  async open({ bucket, key }: ObjectName, range?: ByteRange): Promise<Readable> {
    const url = `${this.client.baseUrl}/b/${bucket}/o/${encodeURIComponent(key)}?alt=media`;
    const credentials = this.emulator === undefined ? await this.client.authClient.getRequestHeaders(url) : {};
    const headers = { ...credentials, ...(range && { range: `bytes=${range.start}-${range.end}` }) };
    return (await new PassThroughClient().request<Readable>({ url, headers, responseType: 'stream' })).data;
  }

  put(name: ObjectName, content: Buffer, writer?: string): Promise<void> {
    const condition =
      writer === undefined ? {} : { preconditionOpts: { ifGenerationMatch: 0 }, metadata: { metadata: { writer } } };
    return this.file(name).save(content, { resumable: false, ...condition });
  }

  async upload(name: ObjectName, path: string, signal?: AbortSignal): Promise<void> {
    const resumable = (await stat(path)).size >= RESUMABLE_FROM_BYTES;
    await pipeline(createReadStream(path), this.file(name).createWriteStream({ resumable }), { signal });
  }

  async delete(name: ObjectName): Promise<void> {
    await this.file(name).delete();
  }

  statusOf(error: unknown): number | undefined {
    if (messageOf(error).includes('Could not load the default credentials')) return 401;
    return answerSchema.safeParse(error).data;
  }

  private file({ bucket, key }: ObjectName): File {
    return this.client.bucket(bucket).file(key);
  }
}
