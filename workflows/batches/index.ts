export { trackBatch } from './track-batch';
