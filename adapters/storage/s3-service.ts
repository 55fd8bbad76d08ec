import { type FileHandle, open } from 'node:fs/promises';
import { Readable } from 'node:stream';
import { type CompletedPart, S3 } from '@aws-sdk/client-s3';
import { z } from 'zod';
import { errorField } from '../../domain/errors';
import type { ByteRange, ObjectInfo, ObjectName, ObjectService } from './object-service';

const PART_BYTES = 16 * 2 ** 20;
const MAX_PARTS = 10_000;
const answerSchema = z.object({ $metadata: z.object({ httpStatusCode: z.number() }) });

const addressOf = ({ bucket, key }: ObjectName): { Bucket: string; Key: string } => ({ Bucket: bucket, Key: key });

function infoOf(key: string, size = 0, { ETag, LastModified }: { ETag?: string; LastModified?: Date }): ObjectInfo {
  // A listing gives the time to the millisecond and a HEAD to the second, so it is no part of the stamp.
  return { key, size, stamp: `${size}-${ETag?.replaceAll('"', '')}`, modifiedAt: LastModified?.getTime() ?? 0 };
}

async function slice(file: FileHandle, start: number, length: number): Promise<Buffer> {
  const content = Buffer.allocUnsafe(length);
  for (let filled = 0; filled < length;) {
    const { bytesRead } = await file.read(content, filled, length - filled, start + filled);
    if (bytesRead === 0) throw new Error('The file became shorter during its upload.');
    filled += bytesRead;
  }
  return content;
}

/** Amazon S3, or with an endpoint any server that speaks its protocol. */
export class S3Service implements ObjectService {
  private readonly client: S3;

  constructor(endpoint: string | undefined) {
    process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= 'true';
    this.client = new S3({
      endpoint,
      forcePathStyle: endpoint !== undefined,
      region: process.env.AWS_REGION || process.env.AWS_DEFAULT_REGION || 'us-east-1',
      followRegionRedirects: true,
      maxAttempts: 1,
      requestHandler: { connectionTimeout: 30_000, socketTimeout: 120_000 },
    });
  }

  async page(bucket: string, prefix: string, token?: string): Promise<{ objects: ObjectInfo[]; next?: string }> {
    const page = await this.client.listObjectsV2({ Bucket: bucket, Prefix: prefix, ContinuationToken: token });
    const objects = (page.Contents ?? []).map((found) => infoOf(found.Key ?? '', found.Size, found));
    return { objects, next: page.NextContinuationToken };
  }

  async head(name: ObjectName): Promise<ObjectInfo> {
    const found = await this.client.headObject(addressOf(name));
    return { ...infoOf(name.key, found.ContentLength, found), writer: found.Metadata?.writer };
  }

  async open(name: ObjectName, range?: ByteRange): Promise<Readable> {
    const { Body } = await this.client.getObject({
      ...addressOf(name),
      Range: range && `bytes=${range.start}-${range.end}`,
    });
    if (!(Body instanceof Readable)) throw new Error('The answer has no body.');
    return Body;
  }

  async put(name: ObjectName, content: Buffer, writer?: string): Promise<void> {
    const condition = writer === undefined ? {} : { IfNoneMatch: '*', Metadata: { writer } };
    await this.client.putObject({ ...addressOf(name), Body: content, ...condition });
  }

  async upload(name: ObjectName, path: string, signal?: AbortSignal): Promise<void> {
    const file = await open(path);
    try {
      const { size } = await file.stat();
      if (size <= PART_BYTES) await this.put(name, await slice(file, 0, size));
      else await this.uploadInParts(name, file, size, signal);
    } finally {
      await file.close();
    }
  }

  async delete(name: ObjectName): Promise<void> {
    await this.client.deleteObject(addressOf(name));
  }

  statusOf(error: unknown): number | undefined {
    const name = errorField(error, 'name');
    if (name === 'CredentialsProviderError') return 401;
    // S3 sends this one as a 400.
    if (name === 'RequestTimeout') return 408;
    return answerSchema.safeParse(error).data?.$metadata.httpStatusCode;
  }

  private async uploadInParts(name: ObjectName, file: FileHandle, size: number, signal?: AbortSignal): Promise<void> {
    const partBytes = Math.max(PART_BYTES, Math.ceil(size / MAX_PARTS));
    const checked = { ...addressOf(name), ChecksumAlgorithm: 'CRC32' } as const;
    const { UploadId } = await this.client.createMultipartUpload(checked);
    try {
      const Parts: CompletedPart[] = [];
      for (let start = 0; start < size; start += partBytes) {
        const PartNumber = Parts.length + 1;
        const Body = await slice(file, start, Math.min(partBytes, size - start));
        const sent = await this.client.uploadPart({ ...checked, UploadId, PartNumber, Body }, { abortSignal: signal });
        Parts.push({ PartNumber, ETag: sent.ETag, ChecksumCRC32: sent.ChecksumCRC32 });
      }
      await this.client.completeMultipartUpload({ ...addressOf(name), UploadId, MultipartUpload: { Parts } });
    } catch (error) {
      // The parts hold patients' data, and no listing shows them.
      await this.client.abortMultipartUpload({ ...addressOf(name), UploadId }).catch(() => undefined);
      throw error;
    }
  }
}
