import type { Client } from '@temporalio/client';

/** Every run on a server, with its history. */
export async function allRuns(client: Client) {
  const runs = [];
  for await (const { workflowId, runId, type, status } of client.workflow.list()) {
    const handle = client.workflow.getHandle(workflowId, runId);
    runs.push({ workflowId, runId, type, status: status.name, handle, history: await handle.fetchHistory() });
  }
  return runs;
}

/** All the text in a history, that of its payloads included. */
export function textOf(value: unknown): string {
  if (ArrayBuffer.isView(value)) return Buffer.from(value as Uint8Array).toString();
  return typeof value === 'object' && value ? Object.values(value).map(textOf).join('\n') : String(value);
}
