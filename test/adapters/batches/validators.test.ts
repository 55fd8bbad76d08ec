import { z } from 'zod';
import { loadValidator } from '../../../adapters/batches/load-validator';
import type { CheckRecord, Validator } from '../../../domain/batches/validators/validator';

const SECRET = '123456789';

const failureOf = async (check: CheckRecord, value: unknown) =>
  check({ partition: 0, offset: 0, value: Buffer.isBuffer(value) ? value : Buffer.from(JSON.stringify(value)) });
const own = (validator: Validator) => loadValidator(validator.name, [validator]);

describe('fhir', () => {
  let check: CheckRecord;
  beforeAll(async () => void (check = await loadValidator('fhir')));
  const bundle = (resource: unknown) => ({ resourceType: 'Bundle', type: 'collection', entry: [{ resource }] });
  const patient = (more: object) => bundle({ resourceType: 'Patient', ...more });

  test.each([
    [patient({ name: [{ text: 'Ann\u00a0Lee\u3000李', given: ['A', 'B'], _given: [null, { id: 'x' }] }] }), undefined],
    [{}, "Missing required element: 'resourceType'"],
    [null, "Missing required element: 'resourceType'"],
    [{ resourceType: 'Bundle' }, "Missing required element: 'type'"],
    [{ resourceType: SECRET }, 'Invalid resource type: expected Bundle'],
    [bundle({ resourceType: SECRET }), 'Invalid resource type [Bundle.entry[0].resource]'],
    [bundle({ resourceType: 'HumanName' }), 'Invalid resource type [Bundle.entry[0].resource]'],
    [patient({ [SECRET]: 1 }), 'must NOT have additional properties [Bundle.entry[0].resource]'],
    [patient({ name: [SECRET] }), 'must be object [Bundle.entry[0].resource.name[0]]'],
    [
      patient({ contained: [{ resourceType: 'Patient', gender: SECRET }] }),
      'must be equal to one of the allowed values [Bundle.entry[0].resource.contained[0].gender]',
    ],
    [Buffer.from(`{"a":${SECRET}x}`), 'The record is not JSON'],
    [Buffer.from([0x22, 0xff, 0x22]), 'The record is not UTF-8'],
    [Buffer.alloc(0), 'The record is empty'],
  ])('case %#', async (value, failure) => expect(await failureOf(check, value)).toBe(failure));

  test('wrapped base64 with a stray character is refused without a long search', async () => {
    const extension = [{ url: 'u', valueBase64Binary: `${'AAAA  '.repeat(200)}!` }];
    expect(await failureOf(check, patient({ extension }))).toMatch(/must match pattern.*valueBase64Binary\]$/);
  });
});

test.each(['', 'http://json-schema.org/draft-06/schema#', 'https://json-schema.org/draft/2020-12/schema'])(
  'a JSON Schema (%s) names its own keys, and none of the record',
  async ($schema) => {
    const visits = { type: 'array', items: { properties: { day: { type: 'string', format: 'date' } } } };
    const jsonSchema = { ...($schema && { $schema }), properties: { members: { additionalProperties: visits } } };
    const check = await own({ name: 'visits', jsonSchema });
    expect(await failureOf(check, { members: { [SECRET]: [{ day: '2024-01-31' }] } })).toBeUndefined();
    expect(await failureOf(check, { members: { [SECRET]: [{ day: SECRET }] } })).toBe(
      'must match format "date" [$.members.*[0].day]',
    );
  },
);

test("a zod schema's messages, which may quote the record, are left out", async () => {
  const id = z.string().refine((text) => text === 'ok', { error: ({ input }) => `${input} is wrong` });
  const check = await own({ name: 'ids', zod: z.object({ members: z.record(z.string(), z.strictObject({ id })) }) });
  expect(await failureOf(check, { members: { [SECRET]: { id: 'ok' } } })).toBeUndefined();
  expect(await failureOf(check, { members: { [SECRET]: { id: SECRET } } })).toBe('custom [$.members.*.id]');
  expect(await failureOf(check, { members: { a: { id: 'ok', [SECRET]: 1 } } })).toBe('unrecognized_keys [$.members.*]');
});

test('what your own validator throws is not passed on, and an answer of the wrong type stops the work', async () => {
  const throwing = await own({ name: 'throws', validate: ({ value }) => JSON.parse(`${value} x`) });
  expect(await failureOf(throwing, SECRET)).toBe('The validator threw SyntaxError');
  await expect(failureOf(await own({ name: 'yes', validate: () => true as never }), 1)).rejects.toThrow(
    'returned a boolean',
  );
});

test('a wrong name or schema is told at the start', async () => {
  await expect(loadValidator('fhri')).rejects.toThrow('Did you mean "fhir"?');
  await expect(own({ name: 'bad', jsonSchema: { type: 'text' } })).rejects.toThrow('cannot be used');
});
