import type { Release } from '../../../domain/claims/release';
import { type Html, html, section } from './html';
import { duration } from './numbers';

type Step = Release['steps'][number];

const WIDTH = 1040;
const BOX = { height: 44, pitch: 54, gap: 56 };

/** Every step that a step waits for, directly or not. */
function ancestorsOf(step: Step, steps: readonly Step[]): Set<Step> {
  const parents = steps.filter(({ name }) => step.needs.includes(name));
  return new Set(parents.flatMap((parent) => [parent, ...ancestorsOf(parent, steps)]));
}

/** An arrow is left out where others already lead the same way. */
function parentsOf(step: Step, steps: readonly Step[]): Step[] {
  const ancestors = [...ancestorsOf(step, steps)];
  return ancestors.filter((parent) => !ancestors.some((other) => ancestorsOf(other, steps).has(parent)));
}

function columnsOf(steps: readonly Step[]): Step[][] {
  const depthOf = (step: Step): number => Math.max(-1, ...parentsOf(step, steps).map(depthOf)) + 1;
  const depths = steps.map(depthOf);
  return Array.from({ length: Math.max(...depths) + 1 }, (_, depth) =>
    steps.filter((_, index) => depths[index] === depth),
  );
}

export function runSection({ steps }: Release): Html | false {
  if (steps.length === 0) return false;
  const start = Math.min(...steps.map(({ startedAt }) => startedAt));
  const elapsed = Math.max(1, ...steps.map(({ finishedAt }) => finishedAt - start));
  const columns = columnsOf(steps);
  const height = Math.max(...columns.map((column) => column.length)) * BOX.pitch;
  const width = (WIDTH - BOX.gap * (columns.length - 1)) / columns.length;
  const boxes = columns.flatMap((column, depth) =>
    column.map((step, index) => ({
      step,
      x: depth * (width + BOX.gap),
      y: (height - column.length * BOX.pitch) / 2 + index * BOX.pitch + 4,
    })),
  );

  const arrows = boxes.flatMap((to) => {
    const parents = parentsOf(to.step, steps);
    return boxes
      .filter(({ step }) => parents.includes(step))
      .map((from) => {
        const [fromY, toY] = [from.y + BOX.height / 2, to.y + BOX.height / 2];
        const bend = to.x - BOX.gap / 2;
        return html`<path
          class="arrow"
          d="M${from.x + width} ${fromY}H${to.x - BOX.gap}C${bend} ${fromY} ${bend} ${toY} ${to.x} ${toY}"
        />`;
      });
  });
  const track = width - 84;
  const nodes = boxes.map(({ step, x, y }) => {
    const took = step.finishedAt - step.startedAt;
    const fits = Math.floor((width - 20) / 6.4);
    return html`<g transform="translate(${x} ${y})"
      ><title>${step.label}: ${duration(took)}</title>
      <rect class="box" x="0.5" width="${width - 1}" height="${BOX.height}" rx="6" />
      <text class="name" x="10" y="18"
        >${step.label.length > fits ? `${step.label.slice(0, fits - 1)}…` : step.label}</text
      >
      <rect class="track" x="10" y="28" width="${track}" height="6" />
      <rect
        class="plain"
        x="${(10 + ((step.startedAt - start) / elapsed) * track).toFixed(1)}"
        y="28"
        width="${Math.max(2, (took / elapsed) * track).toFixed(1)}"
        height="6"
      />
      <text x="${width - 10}" y="35" text-anchor="end">${duration(took)}</text></g
    >`;
  });
  const lead = `From silver to gold took ${duration(elapsed)}. A step waits for those on its left, and its bar shows when in the run it worked.`;
  return section(
    'run',
    'The run',
    lead,
    html`<div class="scroll">
      <svg class="graph" viewBox="0 0 ${WIDTH} ${height}" role="img" aria-label="The steps of the run">
        ${arrows}${nodes}
      </svg>
    </div>`,
  );
}
