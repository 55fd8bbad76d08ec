import type { JobProgress, StepProgress } from '../domain/pipeline/job';
import { printable } from './text';

export interface ProgressDisplay {
  readonly update: (jobs: readonly JobProgress[]) => void;
  readonly say: (line: string) => void;
  readonly close: () => void;
}

const BAR_WIDTH = 24;
const RUNNING_SHOWN = 6;

const finished = ({ steps }: JobProgress): StepProgress[] => steps.filter(({ state }) => state === 'done');

function liveLines(jobs: readonly JobProgress[]): string[] {
  return jobs.flatMap((job) => {
    const filled = Math.round((finished(job).length / job.steps.length) * BAR_WIDTH);
    const running = job.steps.filter(({ state }) => state === 'running').slice(0, RUNNING_SHOWN);
    return [
      `${'█'.repeat(filled)}${'░'.repeat(BAR_WIDTH - filled)} ${finished(job).length}/${job.steps.length} ${job.label}`,
      ...running.map(({ label }) => `  … ${label}`),
    ];
  });
}

/** On a terminal, bars that are redrawn in place and gone at the end. Elsewhere, a line as each job starts. */
export function showProgress(stream: NodeJS.WriteStream): ProgressDisplay {
  let drawn = 0;
  let announced = 0;
  const clear = (): void => {
    if (drawn > 0) stream.write(`\u001b[${drawn}A\u001b[J`);
    drawn = 0;
  };
  return {
    update(jobs) {
      if (!stream.isTTY) {
        for (const job of jobs.slice(announced)) stream.write(`${printable(job.label)} (${job.steps.length} steps)\n`);
        announced = jobs.length;
        return;
      }
      // A line that wrapped would throw the count of lines to erase.
      const lines = liveLines(jobs).map((line) => `${printable(line).slice(0, (stream.columns || 80) - 1)}\n`);
      clear();
      stream.write(lines.join(''));
      drawn = lines.length;
    },
    say(line) {
      clear();
      stream.write(`${line}\n`);
    },
    close: clear,
  };
}
