// FHIR R4 bundles, against HL7's JSON Schema.
import Ajv, { type SchemaValidateFunction } from 'ajv';
import { z } from 'zod';
import { describeError } from './json-schema';
import { namesIn } from './paths';
import { type CheckRecord, jsonCheck } from './validator';

const definitionsSchema = z.object({ definitions: z.record(z.string(), z.record(z.string(), z.unknown())) });
const resourceListSchema = z.object({ oneOf: z.array(z.object({ $ref: z.string() })) });

/** Patterns that were written for another dialect of regular expressions. */
const PATTERNS = new Map([
  // In JavaScript, this would refuse a no-break space or an ideographic space in a name.
  ['^[ \\r\\n\\t\\S]+$', '[^]'],
  // This one takes exponential time on wrapped base64 with a stray character.
  ['^(\\s*([0-9a-zA-Z\\+/=]){4}\\s*)+$', '^[0-9a-zA-Z+/=\\s]+$'],
]);

const compilePattern = Object.assign((pattern: string) => new RegExp(PATTERNS.get(pattern) ?? pattern), {
  code: 'compilePattern',
});

function tightened(name: string, definition: Record<string, unknown>): object {
  if (name === 'ResourceList') return { type: 'object', required: ['resourceType'], resource: true };
  if (!definition.properties) return definition;
  // HL7's schema never says that an element is an object. The extensions of a list of primitives may have gaps.
  const type = name === 'Element' ? ['object', 'null'] : 'object';
  return name === 'Bundle' ? { ...definition, type, required: ['resourceType', 'type'] } : { ...definition, type };
}

const resourceTypeOf = (json: unknown): unknown =>
  typeof json === 'object' && json !== null ? Reflect.get(json, 'resourceType') : undefined;

/**
 * As published, the schema tries each resource against all 146 types. Here `resourceType` chooses the one, which is
 * compiled when it is first met.
 */
export function fhirCheck(published: unknown): CheckRecord {
  const { definitions } = definitionsSchema.parse(published);
  const types = new Set(resourceListSchema.parse(definitions.ResourceList).oneOf.map(({ $ref }) => $ref));
  const ajv = new Ajv({ strict: false, validateSchema: false, inlineRefs: 4, code: { regExp: compilePattern } });

  const resource: SchemaValidateFunction = (_schema, data: unknown, _parent, context) => {
    const instancePath = context?.instancePath ?? '';
    const type = resourceTypeOf(data);
    const pointer = typeof type === 'string' ? `#/definitions/${type}` : '';
    const validate = types.has(pointer) ? ajv.getSchema(`fhir${pointer}`) : undefined;
    if (validate?.(data) === true) return true;
    const [error = { keyword: 'resource', message: 'Invalid resource type', instancePath: '', params: {} }] =
      validate?.errors ?? [];
    resource.errors = [{ ...error, instancePath: instancePath + error.instancePath }];
    return false;
  };
  ajv.addKeyword({ keyword: 'resource', type: 'object', validate: resource, errors: true });
  const entries = Object.entries(definitions).map(([name, definition]) => [name, tightened(name, definition)] as const);
  ajv.addSchema({ definitions: Object.fromEntries(entries) }, 'fhir');

  const bundle = ajv.compile({ $ref: 'fhir#/definitions/Bundle' });
  const names = namesIn(definitions);
  return jsonCheck((json) => {
    const type = resourceTypeOf(json);
    if (type === undefined) return "Missing required element: 'resourceType'";
    if (type !== 'Bundle') return 'Invalid resource type: expected Bundle';
    if (bundle(json)) return undefined;
    const [error] = bundle.errors ?? [];
    return error ? describeError(error, 'Bundle', json, names) : 'The record is not a Bundle';
  });
}
