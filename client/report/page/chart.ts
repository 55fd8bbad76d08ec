// Charts as inline SVG, so that the page needs no script, and prints.
import { total } from '../../../domain/objects';
import { type Html, html } from './html';

export interface Point {
  readonly label: string;
  /** Shown on hovering. */
  readonly detail: string;
  /** A bar's pieces from the axis outwards, each with its class. A line takes their sum, and breaks where there is none. */
  readonly values: readonly { readonly style: string; readonly value: number }[];
}

interface Chart {
  readonly title: string;
  readonly points: readonly Point[];
  readonly format: (value: number) => string;
  readonly mark: 'bars' | 'line';
  readonly width: number;
  /** The room that a label needs. Where points stand closer, only some are labelled. */
  readonly labelWidth?: number;
}

const HEIGHT = 220;
const MARGIN = { left: 52, right: 18, top: 10, bottom: 26 };

const rounded = (value: number): number => Math.round(value * 10) / 10;

/** Round steps that take in zero and every value. */
export function ticksFor(values: readonly number[]): number[] {
  const low = Math.min(0, ...values);
  const high = Math.max(low < 0 ? 0 : 1, ...values);
  const power = 10 ** Math.floor(Math.log10((high - low) / 4));
  const step = power * ([1, 2, 2.5, 5].find((factor) => factor * power >= (high - low) / 5) ?? 10);
  const first = Math.floor(low / step);
  return Array.from({ length: Math.ceil(high / step) - first + 1 }, (_, index) => (first + index) * step);
}

const sumOf = (values: Point['values'], sign?: number): number =>
  total(values.map(({ value }) => (sign === undefined || Math.sign(value) === sign ? value : 0)));

export function chart({ title, points, format, mark, width, labelWidth = 72 }: Chart): Html {
  const ticks = ticksFor(points.flatMap(({ values }) => [sumOf(values, 1), sumOf(values, -1)]));
  const [low = 0, high = 1] = [ticks[0], ticks.at(-1)];
  const bottom = HEIGHT - MARGIN.bottom;
  const slot = (width - MARGIN.left - MARGIN.right) / points.length;
  const x = (index: number): number => rounded(MARGIN.left + slot * (index + 0.5));
  const y = (value: number): number => rounded(bottom - ((value - low) / (high - low)) * (bottom - MARGIN.top));

  const grid = ticks.map(
    (tick) =>
      html`<line
          class="${tick === 0 ? 'axis' : 'grid'}"
          x1="${MARGIN.left}"
          x2="${width - MARGIN.right}"
          y1="${y(tick)}"
          y2="${y(tick)}"
        />
        <text x="${MARGIN.left - 8}" y="${y(tick) + 4}" text-anchor="end">${format(tick)}</text>`,
  );
  const every = [1, 2, 3, 6].find((count) => count * slot >= labelWidth) ?? 12;
  const labels = points.map(
    ({ label }, index) =>
      index % every === 0 && html`<text x="${x(index)}" y="${bottom + 18}" text-anchor="middle">${label}</text>`,
  );

  const barWidth = rounded(Math.min(slot * 0.72, 56));
  const bar = ({ values }: Point, index: number): Html[] =>
    values.map(({ style, value }, piece) => {
      const base = sumOf(values.slice(0, piece), Math.sign(value));
      const [top, foot] = [y(Math.max(base, base + value)), y(Math.min(base, base + value))];
      return html`<rect
        class="${style}"
        x="${rounded(x(index) - barWidth / 2)}"
        y="${top}"
        width="${barWidth}"
        height="${rounded(foot - top)}"
      />`;
    });
  const dot = ({ values }: Point, index: number): Html | false =>
    values.length > 0 &&
    html`<circle class="dot" cx="${x(index)}" cy="${y(sumOf(values))}" r="${slot > 20 ? 3.5 : 2}" />`;
  const path = points.map(({ values }, index) =>
    values.length === 0 ? '' : `${points[index - 1]?.values.length ? 'L' : 'M'}${x(index)} ${y(sumOf(values))}`,
  );
  const marks = points.map(
    (point, index) =>
      html`<g
        ><title>${point.detail}</title>
        <rect
          class="hover"
          x="${rounded(x(index) - slot / 2)}"
          y="${MARGIN.top}"
          width="${rounded(slot)}"
          height="${bottom - MARGIN.top}"
        />
        ${mark === 'bars' ? bar(point, index) : dot(point, index)}</g
      >`,
  );
  return html`<svg
    class="chart"
    style="min-width:${width * 0.6}px"
    viewBox="0 0 ${width} ${HEIGHT}"
    role="img"
    aria-label="${title}"
  >
    ${grid}${labels}${mark === 'line' && html`<path class="line" d="${path}" />`}${marks}
  </svg>`;
}
