import { randomBytes } from 'node:crypto';
import { configuredCodec } from '../../workers/encryption/codec';

const key = (id: string) => `${id}:${randomBytes(32).toString('base64')}`;
const [old, current] = [key('2024'), key('2025')];
const payload = { metadata: { encoding: Buffer.from('json/plain') }, data: Buffer.from('"secret"') };

test('a payload is unreadable, never the same twice, and comes back whole', async () => {
  const codec = configuredCodec(current)!;
  const [first, second] = await codec.encode([payload, payload]);
  expect(Buffer.from(first.data!).includes('secret')).toBe(false);
  expect(first.data).not.toEqual(second.data);
  expect(await codec.decode([first, payload])).toEqual([payload, payload]);
});

test('after a rotation the new key encrypts, and the old one still decrypts', async () => {
  const earlier = await configuredCodec(old)!.encode([payload]);
  const rotated = configuredCodec(`${current}, ${old}`)!;
  expect(await rotated.decode(earlier)).toEqual([payload]);
  expect(String((await rotated.encode([payload]))[0].metadata!['encryption-key-id'])).toBe('2025');
  await expect(configuredCodec(current)!.decode(earlier)).rejects.toThrow(
    /key "2024", which BURNISH_ENCRYPTION_KEYS lacks/,
  );
});

test('an altered payload is refused', async () => {
  const codec = configuredCodec(current)!;
  const [sealed] = await codec.encode([payload]);
  sealed.data![20] ^= 1;
  await expect(codec.decode([sealed])).rejects.toThrow(/altered/);
});

test('a malformed key is refused without being quoted', () => {
  expect(configuredCodec('')).toBeUndefined();
  expect(() => configuredCodec('a:hunter2')).toThrow(/^Key 1 in BURNISH_ENCRYPTION_KEYS is not(?!.*hunter2)/);
});
