import { addAccounts } from '../../../domain/layout/account';
import { addMoney, withThousands } from '../../../domain/money';
import { total } from '../../../domain/objects';
import { counted } from '../../text';
import type { Report } from '../../../activities/reporting/gather';
import { type Html, html } from './html';
import { dollars, percent } from './numbers';

interface Verdict {
  readonly tone: 'good' | 'warn' | 'bad';
  readonly headline: string;
  readonly explanation: string;
}

export function verdictOf({ run, current, refused }: Report): Verdict {
  if (run.stoppedBy.length > 0) {
    const standing = current ? `Readers still see release ${current}.` : 'There is no release yet.';
    return {
      tone: 'bad',
      headline: 'Stopped: the latest run was not published',
      explanation: `${standing} The figures on this page are those of the stopped run.`,
    };
  }
  const warnings = run.checks.filter(({ failing }) => failing > 0).length;
  const { rejected } = addAccounts(run.loads.map(({ account }) => account));
  const doubts = [
    warnings > 0 && `${warnings} of ${run.checks.length} checks found something to look at.`,
    rejected > 0 && `${counted(rejected, 'record')} could not be read.`,
    refused.length > 0 && `${counted(refused.length, 'file')} could not be loaded.`,
  ].filter((doubt) => doubt !== false);
  const restored = run.restores === undefined ? [] : [`It restores release ${run.restores}.`];
  return {
    tone: doubts.length > 0 ? 'warn' : 'good',
    headline: `Release ${current} is published, and every cent in it is accounted for`,
    explanation: [
      ...restored,
      ...(doubts.length > 0 ? doubts : [`All ${run.checks.length} checks passed, and no record was rejected.`]),
    ].join(' '),
  };
}

const SIGNS = { good: '✓', warn: '!', bad: '✕' };

export function verdictBanner(report: Report): Html {
  const { tone, headline, explanation } = verdictOf(report);
  const notes = [
    ...report.run.stoppedBy,
    ...report.refused.map(({ shard, file, failure }) => `Refused from the delivery of ${shard}: ${failure ?? file}`),
    ...report.laterShards.map((shard) => `The delivery of ${shard} is loaded, and is not in these figures.`),
  ];
  return html`<div id="verdict" class="verdict ${tone}">
    <span class="sign" aria-hidden="true">${SIGNS[tone]}</span>
    <div>
      <h2>${headline}</h2>
      <p>${explanation}</p>
      ${
        notes.length > 0 &&
        html`<ul>
          ${notes.map((note) => html`<li>${note}</li>`)}
        </ul>`
      }
    </div>
  </div>`;
}

export function headlineFigures({ run }: Report): Html {
  const account = addAccounts(run.loads.map((load) => load.account));
  const rows = (table: string): number => run.tables[table]?.rows ?? 0;
  const unpriced = run.totals
    .filter(({ claims, paid }) => claims > 0 && paid === null)
    .map(({ claimType }) => claimType);
  const tiles = [
    [
      'Paid',
      dollars(addMoney(run.totals.map(({ paid }) => paid))),
      unpriced.length > 0 ? `not sent for ${unpriced.join(' or ')} claims` : 'by the plan, after corrections',
    ],
    [
      'Final claims',
      withThousands(total(run.totals.map(({ claims }) => claims))),
      `of ${counted(rows('claim_version'), 'version')} received`,
    ],
    ['Members', withThousands(rows('member')), counted(rows('member_month'), 'member month')],
    ['Records read', withThousands(account.read), `from ${counted(run.loads.length, 'current file')}`],
    ['Rejected', withThousands(account.rejected), `${percent(account.rejected, account.read)} of records`],
  ];
  return html`<div class="tiles">
    ${tiles.map(([name, figure, note]) => html`<div><span>${name}</span><b>${figure}</b><small>${note}</small></div>`)}
  </div>`;
}
