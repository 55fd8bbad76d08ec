import { errorField, InputError } from '../domain/errors';

/**
 * Loads a client that only one job needs, and that is therefore not installed with Burnish.
 *
 * @example const { MongoClient } = await optionalPackage('mongodb', 'Writing to MongoDB', () => import('mongodb'));
 */
export async function optionalPackage<T>(name: string, purpose: string, load: () => Promise<T>): Promise<T> {
  try {
    return await load();
  } catch (error) {
    if (errorField(error, 'code') !== 'MODULE_NOT_FOUND') throw error;
    throw new InputError(`${purpose} needs a package that is not installed. Run: npm install ${name}`);
  }
}
