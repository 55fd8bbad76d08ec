// Every workflow that a worker runs. Their names and inputs are a promise to users.
export { loadToSilver } from './load-to-silver';
export { polish } from './polish';
export { buildIndices, loadFile, persistGold, runProcessor, runTransformer } from './processors';
export { runPartner } from './run-partner';
export { runPipeline } from './run-pipeline';
export { cleanse } from './cleanse/cleanse';
export { loadActivities } from './cleanse/load-activities';
export { trackBatch } from './batches/track-batch';
export { captureChanges } from './entities/capture-changes';
