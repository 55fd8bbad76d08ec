export { captureChanges } from './capture-changes';
