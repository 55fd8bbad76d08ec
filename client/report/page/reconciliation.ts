import type { FileReconciliation, Share } from '../../../domain/claims/reconcile/reconciliation';
import type { Release } from '../../../domain/claims/release';
import { CLAIM_TYPES } from '../../../domain/claims/targets';
import { addMoney, fromCents, toCents, withThousands } from '../../../domain/money';
import { byFile, type FileAccount } from '../../../domain/report/figures';
import { counted } from '../../text';
import { type Content, folded, type Html, html, row, section, table } from './html';
import { capitalised, dollars } from './numbers';

/** What a file holds beside final versions. */
const DEDUCTIONS: readonly (readonly [name: string, meaning: string, shareOf: (file: FileAccount) => Share])[] = [
  ['Rejected', 'records that could not be read', (file) => file.rejected],
  ['Skipped', 'doubled lines, and lines without a claim', (file) => file.skipped],
  ['Repeats', 'sent again in a later delivery', (file) => file.outcomes.repeat],
  ['Superseded', 'replaced by a later version', (file) => file.outcomes.superseded],
  ['Reversed', 'payments, net of their reversals', (file) => file.outcomes.reversed],
  ['Orphans', 'reversals whose claim never came', (file) => file.outcomes.orphan],
];

const amountCell = (cents: bigint): Content =>
  cents === 0n ? html`<span class="nil">$0.00</span>` : dollars(fromCents(cents));

function bridge({ reconciliation, totals }: Release): Html {
  const types = CLAIM_TYPES.filter((type) => reconciliation.some(({ claimType }) => claimType === type));
  const inFiles = (shareOf: (file: FileReconciliation) => Share): bigint[] =>
    types.map((type) =>
      toCents(addMoney(reconciliation.filter(({ claimType }) => claimType === type).map((file) => shareOf(file).paid))),
    );
  const line = (name: string, meaning: string, amounts: readonly bigint[], style = ''): Html =>
    row(
      [html`${name} <small>${meaning}</small>`],
      [...amounts, amounts.reduce((sum, cents) => sum + cents, 0n)].map(amountCell),
      style,
    );

  const sent = inFiles((file) => file.sent);
  const deducted = DEDUCTIONS.map(([name, meaning, shareOf]) => ({
    name,
    meaning,
    amounts: inFiles(shareOf).map((cents) => -cents),
  }));
  const expected = sent.map((cents, index) =>
    deducted.reduce((left, { amounts }) => left + (amounts[index] ?? 0n), cents),
  );
  const inGold = types.map((type) => toCents(totals.find(({ claimType }) => claimType === type)?.paid ?? null));
  const gaps = expected.map((cents, index) => cents - (inGold[index] ?? 0n));
  return table(
    ['Paid amounts', ...types.map(capitalised), 'All claims'],
    [
      line('In the files', 'with reversals negative', sent, 'strong'),
      ...deducted.map(({ name, meaning, amounts }) => line(name, meaning, amounts, 'step')),
      line('Final versions', 'what should be in gold', expected, 'strong rule'),
      line('In gold', 'what the claim tables add up to', inGold, 'strong'),
      line('Unexplained', '', gaps, gaps.every((gap) => gap === 0n) ? 'strong good' : 'strong bad'),
    ],
  );
}

function claimFiles(files: readonly FileAccount[]): Html {
  const cell = ({ rows, paid }: Share): Content =>
    rows === 0 && toCents(paid) === 0n
      ? html`<span class="nil">–</span>`
      : html`${dollars(paid)}<small class="under">${counted(rows, 'record')}</small>`;
  return table(
    ['File', 'Sent', ...DEDUCTIONS.map(([name]) => name), 'Final', 'Unexplained'],
    files.map((file) =>
      row(
        [html`<code>${file.file}</code><small class="under">${file.shard}</small>`],
        [
          ...[file.sent, ...DEDUCTIONS.map(([, , shareOf]) => shareOf(file)), file.outcomes.final].map(cell),
          amountCell(toCents(file.unexplained)),
        ],
        file.mismatches > 0 ? 'bad' : '',
      ),
    ),
  );
}

function allFiles({ loads }: Release): Html {
  return table(
    ['File', 'Layout', 'Delivery', 'Read', 'Loaded', 'Rejected', 'Skipped'],
    loads.map(({ file, layout, shard, account }) =>
      row(
        [html`<code>${file}</code>`, layout, shard],
        [account.read, account.loaded, account.rejected, account.skipped].map(withThousands),
      ),
    ),
    3,
  );
}

export function reconciliationSection(run: Release): Html {
  const files = byFile(run.reconciliation);
  const lead =
    files.length > 0
      ? "Each file's paid amounts are added up again from its own records, and followed to gold. One unexplained cent stops a release."
      : 'These deliveries hold no claims.';
  return section('reconciliation', 'From file to gold', lead, [
    files.length > 0 && [
      bridge(run),
      folded(`Records and amounts of ${counted(files.length, 'claim file')}`, claimFiles(files)),
    ],
    folded(`Records of ${counted(run.loads.length, 'file')} of every kind`, allFiles(run)),
  ]);
}
