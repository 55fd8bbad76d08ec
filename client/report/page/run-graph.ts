import type { Release } from '../../../domain/claims/release';
import { total } from '../../../domain/objects';
import { type Html, html, section } from './html';
import { duration } from './numbers';

type Step = Release['steps'][number];
type Box = { readonly step: Step; readonly x: number; readonly y: number };

const WIDTH = 1040;
const BOX = { height: 42, pitch: 48, gap: 56 };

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

/** A step stands one column after its last parent. One without parents stands just before its first child. */
function columnsOf(steps: readonly Step[]): Step[][] {
  const earliest = (step: Step): number => Math.max(-1, ...parentsOf(step, steps).map(earliest)) + 1;
  const placed = steps.map((step) => {
    const children = steps.filter((other) => parentsOf(other, steps).includes(step));
    const next = children.length > 0 ? Math.min(...children.map(earliest)) : earliest(step) + 1;
    return { step, next, column: step.needs.length > 0 ? earliest(step) : next - 1 };
  });
  // Steps whose arrows skip a column go last, where those arrows have room.
  placed.sort((left, right) => left.next - right.next);
  return Array.from({ length: Math.max(...placed.map(({ column }) => column)) + 1 }, (_, index) =>
    placed.filter(({ column }) => column === index).map(({ step }) => step),
  );
}

function boxesOf(columns: readonly Step[][], width: number, height: number): Box[] {
  const steps = columns.flat();
  return columns.reduce<Box[]>((boxes, column, index) => {
    const parents = boxes.filter(({ step }) => column.some((child) => parentsOf(child, steps).includes(step)));
    const middle = parents.length > 0 ? total(parents.map(({ y }) => y + BOX.pitch / 2)) / parents.length : height / 2;
    const own = column.length * BOX.pitch;
    const top = Math.round(Math.max(0, Math.min(middle - own / 2, height - own))) + 1;
    return [...boxes, ...column.map((step, row) => ({ step, x: index * (width + BOX.gap), y: top + row * BOX.pitch }))];
  }, []);
}

export function runSection({ steps }: Release): Html | false {
  if (steps.length === 0) return false;
  const start = Math.min(...steps.map(({ startedAt }) => startedAt));
  const elapsed = Math.max(1, ...steps.map(({ finishedAt }) => finishedAt - start));
  const columns = columnsOf(steps);
  const height = Math.max(...columns.map((column) => column.length)) * BOX.pitch;
  const width = (WIDTH - BOX.gap * (columns.length - 1)) / columns.length;
  const boxes = boxesOf(columns, width, height);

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
