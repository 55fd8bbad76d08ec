import { CLAIM_TYPES } from '../../../domain/claims/targets';
import { addMoney, toCents, withThousands } from '../../../domain/money';
import { total } from '../../../domain/objects';
import { type LagSummary, type Month, perMember } from '../../../domain/report/figures';
import { counted } from '../../text';
import type { Figures } from '../../../activities/reporting/gather';
import { chart } from './chart';
import { type Content, folded, type Html, html, row, section, table } from './html';
import { capitalised, dollars, monthLabel, percent, shortDollars } from './numbers';

const WIDE = 1040;
const HALF = 508;

const figure = (title: string, note: Content, body: Content): Html =>
  html`<figure>
    <figcaption>
      <h3>${title}</h3>
      <small>${note}</small>
    </figcaption>
    <div class="scroll">${body}</div>
  </figure>`;

const lacking = (why: string): Html => html`<p class="empty">${why}</p>`;

function paidFigure(months: readonly Month[]): Html {
  const title = 'Paid by month of service';
  const types = CLAIM_TYPES.filter((type) => months.some(({ paidByType }) => toCents(paidByType[type] ?? null) !== 0n));
  if (types.length === 0) return figure(title, '', lacking('No claim has both a date of service and a paid amount.'));
  const points = months.map(({ month, paid, paidByType }) => ({
    label: monthLabel(month),
    detail: [
      `${monthLabel(month)}: ${dollars(paid)}`,
      ...types.map((type) => `${capitalised(type)} ${dollars(paidByType[type] ?? '0.00')}`),
    ].join('\n'),
    values: types.map((type) => ({ style: type, value: Number(paidByType[type]) })),
  }));
  const legend = types.map((type) => html`<span class="key"><i class="${type}"></i>${capitalised(type)}</span>`);
  return figure(title, legend, chart({ title, points, format: shortDollars, mark: 'bars', width: WIDE }));
}

function pmpmFigure(months: readonly Month[]): Html {
  const title = 'Paid per member per month';
  const covered = months.filter(({ members }) => members > 0);
  const mean = perMember(addMoney(covered.map(({ paid }) => paid)), total(covered.map(({ members }) => members)));
  if (mean === null) return figure(title, '', lacking('No member was covered in these months.'));
  const points = months.map(({ month, pmpm, members }) => ({
    label: monthLabel(month),
    detail: `${monthLabel(month)}: ${pmpm === null ? 'no members' : `${dollars(pmpm)} for each of ${counted(members, 'member')}`}`,
    values: pmpm === null ? [] : [{ style: 'plain', value: Number(pmpm) }],
  }));
  return figure(
    title,
    `${dollars(mean)} over these months`,
    chart({ title, points, format: shortDollars, mark: 'line', width: HALF }),
  );
}

function lagFigure(lag: LagSummary | undefined): Html {
  const title = 'From service to payment';
  if (!lag) return figure(title, '', lacking('No claim has both a date of service and a paid date.'));
  const points = lag.bands.map(({ label, claims }) => ({
    label,
    detail: `${label} days: ${counted(claims, 'claim')}, ${percent(claims, lag.claims)}`,
    values: [{ style: 'plain', value: (claims / lag.claims) * 100 }],
  }));
  const note = `half within ${lag.medianDays}, 90% within ${lag.ninetiethDays} days`;
  return figure(
    title,
    note,
    chart({ title, points, format: (share) => `${share}%`, mark: 'bars', width: HALF, labelWidth: 0 }),
  );
}

function monthTable(months: readonly Month[]): Html {
  return table(
    ['Month', 'Claims', ...CLAIM_TYPES.map(capitalised), 'Paid', 'Members', 'Per member'],
    months.map(({ month, claims, paidByType, paid, members, pmpm }) =>
      row(
        [monthLabel(month)],
        [
          withThousands(claims),
          ...[...Object.values(paidByType), paid].map(dollars),
          withThousands(members),
          pmpm === null ? '–' : dollars(pmpm),
        ],
      ),
    ),
  );
}

export function trendSection({ trend: { months, outside }, lag }: Figures): Html {
  const lead = [
    'Final claims only. The latest months are low until their claims have come in. ',
    outside.claims > 0 &&
      `Not drawn: ${counted(outside.claims, 'claim')} for ${dollars(outside.paid)}, served outside these months or without a date.`,
  ];
  return section('spend', 'Spend and claim lag', lead, [
    paidFigure(months),
    html`<div class="pair">${pmpmFigure(months)}${lagFigure(lag)}</div>`,
    months.length > 0 && folded('The figures, month by month', monthTable(months)),
  ]);
}
