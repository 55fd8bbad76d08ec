// The package's one public entry. Whatever is exported here must keep working in every later release.
export { defineConfig, type BurnishConfig } from '../domain/config';
export { definePartner, type Partner } from '../domain/claims/partner';
export { mapTo, type Transformer } from '../domain/claims/transformer';
export type { Check } from '../domain/claims/checks/check';
export { column, numbered, slots } from '../domain/layout/column';
export { defineLayout, type Layout } from '../domain/layout/layout';
export type { Expr } from '../domain/sql/expr';
export type { Relation } from '../domain/sql/relation';
export { sql } from './sql';
export { testPartner, type PartnerTestResult } from './test-partner';
export { applecare } from '../partners/applecare';
export { desynpuf } from '../partners/desynpuf';
export * from './exports/cleanse';
export * from './exports/batches';
export * from './exports/entities';
export * from './exports/pipelines';
