import { createCipheriv, createDecipheriv, randomBytes } from 'node:crypto';
import type { Payload, PayloadCodec } from '@temporalio/common';
import { z } from 'zod';
import { InputError, UsageError } from '../../domain/errors';
import { mapValues } from '../../domain/objects';

/** The data is a 12-byte nonce, the ciphertext and a 16-byte tag. The plaintext is the payload in its JSON form. */
const ENCODING = 'binary/burnish-aes-256-gcm-1';
const KEY_ID = 'encryption-key-id';
const NONCE_BYTES = 12;
const TAG_BYTES = 16;

/** A payload as Temporal writes it in JSON: bytes in base64. */
export const jsonPayloadSchema = z.object({
  metadata: z.record(z.string(), z.string()).default({}),
  data: z.string().default(''),
});
type JsonPayload = z.infer<typeof jsonPayloadSchema>;

const base64 = (bytes: Uint8Array | null | undefined): string => Buffer.from(bytes ?? []).toString('base64');
const text = (bytes: Uint8Array | undefined): string => Buffer.from(bytes ?? []).toString();

export function payloadToJson({ metadata, data }: Payload): JsonPayload {
  return { metadata: mapValues(metadata ?? {}, base64), data: base64(data) };
}

export function payloadFromJson({ metadata, data }: JsonPayload): Payload {
  return { metadata: mapValues(metadata, (value) => Buffer.from(value, 'base64')), data: Buffer.from(data, 'base64') };
}

interface Key {
  readonly id: string;
  readonly bytes: Buffer;
}

/** Encrypts with the first key, and decrypts with whichever a payload names. */
export class EncryptionCodec implements PayloadCodec {
  constructor(private readonly keys: readonly [Key, ...Key[]]) {}

  encode(payloads: Payload[]): Promise<Payload[]> {
    return Promise.resolve().then(() => payloads.map((payload) => this.encrypt(payload)));
  }

  /** A payload in the clear passes: it is from before the key was set, or from a form in the UI. */
  decode(payloads: Payload[]): Promise<Payload[]> {
    return Promise.resolve().then(() =>
      payloads.map((payload) => (text(payload.metadata?.encoding) === ENCODING ? this.decrypt(payload) : payload)),
    );
  }

  private encrypt(payload: Payload): Payload {
    const [key] = this.keys;
    const nonce = randomBytes(NONCE_BYTES);
    const cipher = createCipheriv('aes-256-gcm', key.bytes, nonce).setAAD(Buffer.from(key.id));
    const sealed = [nonce, cipher.update(JSON.stringify(payloadToJson(payload))), cipher.final(), cipher.getAuthTag()];
    return {
      metadata: { encoding: Buffer.from(ENCODING), [KEY_ID]: Buffer.from(key.id) },
      data: Buffer.concat(sealed),
    };
  }

  private decrypt({ metadata, data }: Payload): Payload {
    const id = text(metadata?.[KEY_ID]);
    const key = this.keys.find((candidate) => candidate.id === id);
    if (!key)
      throw new InputError(`A payload was encrypted with the key "${id}", which BURNISH_ENCRYPTION_KEYS lacks.`);
    const sealed = Buffer.from(data ?? []);
    try {
      const decipher = createDecipheriv('aes-256-gcm', key.bytes, sealed.subarray(0, NONCE_BYTES), {
        authTagLength: TAG_BYTES,
      });
      decipher.setAAD(Buffer.from(id)).setAuthTag(sealed.subarray(-TAG_BYTES));
      const plain = Buffer.concat([decipher.update(sealed.subarray(NONCE_BYTES, -TAG_BYTES)), decipher.final()]);
      return payloadFromJson(jsonPayloadSchema.parse(JSON.parse(plain.toString())));
    } catch {
      throw new InputError(
        `A payload does not open with the key "${id}": the key differs, or the payload was altered.`,
      );
    }
  }
}

/** The codec for `id:base64,id:base64`, or nothing where no key is set. */
export function configuredCodec(
  setting: string | undefined = process.env.BURNISH_ENCRYPTION_KEYS,
): EncryptionCodec | undefined {
  const keys = (setting ? setting.split(',') : []).map((entry, index): Key => {
    const [, id, encoded] = /^([\w.-]+):([\w+/-]{43}=?)$/.exec(entry.trim()) ?? [];
    if (id && encoded) return { id, bytes: Buffer.from(encoded, 'base64') };
    throw new UsageError(
      `Key ${index + 1} in BURNISH_ENCRYPTION_KEYS is not an id, a colon and 32 bytes in base64. Make one with: openssl rand -base64 32`,
    );
  });
  const [first, ...others] = keys;
  return first && new EncryptionCodec([first, ...others]);
}
