export { cleanse } from './cleanse';
export { loadActivities } from './load-activities';
