// Who may do what. HRI answers 401 to everything that it does not allow, and never 403.
import { type Batch, Refusal } from './batch';

export type Role = 'hri_data_integrator' | 'hri_consumer' | 'hri_internal';

export interface Caller {
  readonly subject: string;
  /** Set where authentication is off. */
  readonly isUnchecked?: boolean;
  readonly scopes: readonly string[];
}

export const ANYONE: Caller = { subject: 'NoAuthUnkIntegrator', isUnchecked: true, scopes: [] };

const holds = (caller: Caller, scope: string): boolean => caller.isUnchecked === true || caller.scopes.includes(scope);

export function requireScope(caller: Caller, scope: string): void {
  if (!holds(caller, scope)) throw new Refusal(401, `The access token must have the scope ${scope}`);
}

export function requireTenant(caller: Caller, tenant: string): void {
  if (holds(caller, `tenant_${tenant}`)) return;
  throw new Refusal(401, `Unauthorized tenant access. Tenant '${tenant}' is not included in the authorized scopes`);
}

/** The caller's id as an integrator. */
export function requireIntegrator(caller: Caller): string {
  requireScope(caller, 'hri_data_integrator');
  if (!caller.subject) throw new Refusal(401, "JWT access token 'sub' claim must be populated");
  return caller.subject;
}

export function requireOwner(caller: Caller, { integratorId }: Batch): void {
  if (caller.isUnchecked || requireIntegrator(caller) === integratorId) return;
  throw new Refusal(401, `The batch does not belong to the token's sub claim '${caller.subject}'`);
}

/** The one integrator whose batches the caller may read, or nothing where it may read all. */
export function readableOwner(caller: Caller): string | undefined {
  if (holds(caller, 'hri_consumer')) return undefined;
  if (holds(caller, 'hri_data_integrator')) return requireIntegrator(caller);
  throw new Refusal(401, 'The access token must have one of these scopes: hri_consumer, hri_data_integrator');
}
