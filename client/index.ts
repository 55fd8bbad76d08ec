// The package's one public entry. Whatever is exported here must keep working in every later release.
export { defineConfig, type BurnishConfig } from '../domain/config';

// Partners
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
export { cclf } from '../partners/cclf';
export { desynpuf } from '../partners/desynpuf';
export { rif } from '../partners/rif';
export { synthea } from '../partners/synthea';

// Cleanse sources
export { rule } from '../domain/cleanse/rules/rule';
export { defineSource, type Source } from '../domain/cleanse/source';

// Batch validators
export { defineValidator, type RecordToValidate, type Validator } from '../domain/batches/validators/validator';

// Entities
export { defineEntity, type Entity } from '../domain/entities/entity';
export { field } from '../domain/entities/field';
export { memberEntity, providerEntity } from '../domain/entities/built-in';

// Pipelines
export { definePipeline, type Pipeline } from '../domain/pipeline/pipeline';
export { defineProcessor } from './pipelines/define-processor';
export type { PipelineContext, Table } from '../domain/pipeline/context';
export { join, type OutputOf, parallel, sequence } from '../domain/pipeline/flow';
export { type Gold, loadToSilver, polish } from '../activities/pipelines/claims-processors';
