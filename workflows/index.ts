// Every workflow that a worker runs. Their names and inputs are a promise to users.
export { loadToSilver } from './load-to-silver';
export { polish } from './polish';
export { buildIndices, loadFile, persistGold, runProcessor, runTransformer } from './processors';
export { runPartner } from './run-partner';
export * from './cleanse';
export * from './batches';
export * from './entities';
export * from './pipelines';
