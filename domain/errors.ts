/**
 * A fault that trying again cannot mend: bad input, a bad definition, a missing release. Its message goes to logs and
 * to workflow history, so it may name a file, a record and a column but never holds a cell's value.
 */
export class InputError extends Error {
  override readonly name: string = 'InputError';
}

/** The caller asked for something that makes no sense. A command exits with 2. */
export class UsageError extends InputError {
  override readonly name: string = 'UsageError';
}

// Users' modules may hold another copy of these classes, and Jest has its own Error, so neither test uses instanceof.
export function errorField(error: unknown, field: 'name' | 'message' | 'code'): string | undefined {
  const value: unknown = typeof error === 'object' && error !== null ? Reflect.get(error, field) : undefined;
  return typeof value === 'string' ? value : undefined;
}

export function isInputError(error: unknown): error is InputError {
  const name = errorField(error, 'name');
  return name === 'InputError' || name === 'UsageError';
}

export function messageOf(error: unknown): string {
  return errorField(error, 'message') ?? String(error);
}
