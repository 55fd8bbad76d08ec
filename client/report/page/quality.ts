import type { CheckResult } from '../../../domain/claims/checks/check';
import { withThousands } from '../../../domain/money';
import { total } from '../../../domain/objects';
import { counted } from '../../text';
import type { TableFill } from '../../../activities/reporting/findings';
import type { Figures } from '../../../activities/reporting/gather';
import { folded, type Html, html, row, section, table } from './html';
import { percent } from './numbers';

function checkTable(checks: readonly CheckResult[]): Html {
  const rows = checks.map(({ name, about, blocks, failing }) => {
    const [tone, word] = failing === 0 ? ['good', 'Passed'] : blocks ? ['bad', 'Blocks'] : ['warn', 'Warning'];
    return row(
      [html`<span class="badge ${tone}">${word}</span>`, about, html`<code>${name}</code>`],
      [withThousands(failing)],
    );
  });
  return table(['Result', 'What it looks for', 'Check', 'Found'], rows, 3);
}

export function checkSection(checks: readonly CheckResult[]): Html {
  const failed = checks
    .filter(({ failing }) => failing > 0)
    .sort((left, right) => Number(right.blocks) - Number(left.blocks) || right.failing - left.failing);
  const passed = checks.filter(({ failing }) => failing === 0);
  const lead =
    failed.length > 0
      ? 'A warning leaves the rows in gold as they were sent. A check that blocks stops the release.'
      : 'No check found anything.';
  return section('checks', 'Checks', lead, [
    failed.length > 0 && checkTable(failed),
    folded(`${counted(passed.length, 'check')} passed`, checkTable(passed)),
  ]);
}

const meter = (part: number, whole: number): Html =>
  html`<span class="meter"><i style="width:${((part / whole) * 100).toFixed(1)}%"></i></span>`;

export function rejectSection({ rejects }: Figures): Html {
  const title = 'Rejects by reason';
  if (rejects.length === 0) return section('rejects', title, 'No record was rejected.', null);
  const all = total(rejects.map(({ records }) => records ?? 0));
  const rows = rejects.map(({ layout, column, reason, records }) =>
    row(
      [layout, column === null ? 'the whole record' : html`<code>${column}</code>`, reason],
      [withThousands(records ?? 0), meter(records ?? 0, all)],
    ),
  );
  const lead =
    'Each record counts once, under its first fault. The records themselves stay in the warehouse, in the table rejects.';
  return section('rejects', title, lead, table(['Layout', 'Column', 'Reason', 'Records', 'Share'], rows, 3));
}

function fillOf({ table: name, rows, filled }: TableFill): Html {
  const columns = Object.entries(filled).filter(([column]) => column !== 'partner' && column !== 'surrogate_id');
  const strip = columns.map(([column, count]) => {
    const style = count === 0 ? 'none' : count === rows ? 'full' : 'some';
    return html`<i class="${style}" title="${column}: ${percent(count, rows)}"></i>`;
  });
  const rates = columns.map(
    ([column, count]) => html`<li><code>${column}</code>${meter(count, rows)}<span>${percent(count, rows)}</span></li>`,
  );
  return folded(
    html`<code>${name}</code><small>${counted(rows, 'row')}</small><span class="strip">${strip}</span>`,
    html`<ul class="rates">
      ${rates}
    </ul>`,
  );
}

export function fillSection({ fill }: Figures): Html {
  const empty = fill.filter(({ rows }) => rows === 0).map(({ table: name }) => name);
  const lead = html`One square for each column: <span class="key"><i class="full"></i>always filled</span>
    <span class="key"><i class="some"></i>sometimes</span> <span class="key"><i class="none"></i>never.</span> Open a
    table for its rates. ${empty.length > 0 && `Without rows: ${empty.join(', ')}.`}`;
  return section('fill', 'Column fill rates', lead, fill.filter(({ rows }) => rows > 0).map(fillOf));
}
