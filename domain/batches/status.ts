export const STATUSES = ['started', 'sendCompleted', 'completed', 'terminated', 'failed'] as const;
export type BatchStatus = (typeof STATUSES)[number];
export type OpenStatus = 'started' | 'sendCompleted';

export const NO_THRESHOLD = -1;

export const isOpen = (status: BatchStatus): status is OpenStatus => status === 'started' || status === 'sendCompleted';

/** A batch only ever moves down the list of statuses, so news of it may arrive in any order. */
export const isLater = (status: BatchStatus, than: BatchStatus): boolean =>
  STATUSES.indexOf(status) > STATUSES.indexOf(than);
