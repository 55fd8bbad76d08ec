import type { Share } from '../../../domain/claims/reconcile/reconciliation';
import type { Release } from '../../../domain/claims/release';
import { CLAIM_TYPES } from '../../../domain/claims/targets';
import { addMoney, fromCents, toCents, withThousands } from '../../../domain/money';
import { total } from '../../../domain/objects';
import { byFile, type FileAccount } from '../../../domain/report/figures';
import { counted } from '../../text';
import { type Content, folded, type Html, html, row, section, table } from './html';
import { capitalised, dollars } from './numbers';

type ShareOf = (file: FileAccount) => Share;

/** What a file holds beside final versions. */
const DEDUCTIONS: readonly (readonly [name: string, meaning: string, shareOf: ShareOf])[] = [
  ['Rejected', 'with the amounts that can be read', (file) => file.rejected],
  ['Skipped', 'doubled, without a claim, or not mapped', (file) => file.skipped],
  ['Repeats', 'sent again in a later delivery', (file) => file.outcomes.repeat],
  ['Superseded', 'replaced by a later version', (file) => file.outcomes.superseded],
  ['Reversed', 'payments, net of their reversals', (file) => file.outcomes.reversed],
  ['Orphans', 'reversals whose claim never came', (file) => file.outcomes.orphan],
];

const nil = (text: string): Html => html`<span class="nil">${text}</span>`;
const amountCell = (cents: bigint): Content => (cents === 0n ? nil('$0.00') : dollars(fromCents(cents)));

function bridge({ reconciliation, totals }: Release, files: readonly FileAccount[]): Html {
  const types = CLAIM_TYPES.filter((type) => reconciliation.some(({ claimType }) => claimType === type));
  const centsOf = (shareOf: ShareOf): bigint[] =>
    types.map((type) =>
      toCents(addMoney(reconciliation.filter(({ claimType }) => claimType === type).map((file) => shareOf(file).paid))),
    );
  const recordsOf = (shareOf: ShareOf): number => total(files.map((file) => shareOf(file).rows));
  const line = (name: string, meaning: string, records: Content, amounts: readonly bigint[], style: string): Html =>
    row(
      [html`${name} <small>${meaning}</small>`],
      [records, ...[...amounts, amounts.reduce((sum, cents) => sum + cents, 0n)].map(amountCell)],
      style,
    );

  const sent = centsOf((file) => file.sent);
  const deducted = DEDUCTIONS.map(([name, meaning, shareOf]) => ({
    name,
    meaning,
    records: recordsOf(shareOf),
    amounts: centsOf(shareOf).map((cents) => -cents),
  }));
  const expected = sent.map((cents, index) =>
    deducted.reduce((left, { amounts }) => left + (amounts[index] ?? 0n), cents),
  );
  const inGold = types.map((type) => toCents(totals.find(({ claimType }) => claimType === type)?.paid ?? null));
  const gaps = expected.map((cents, index) => cents - (inGold[index] ?? 0n));
  // Faults of opposite signs can cancel in a total.
  const isExplained = gaps.every((gap) => gap === 0n) && files.every(({ mismatches }) => mismatches === 0);
  return table(
    ['', 'Records', ...types.map(capitalised), 'Paid in all'],
    [
      line(
        'In the claim files',
        'with reversals negative',
        withThousands(recordsOf((file) => file.sent)),
        sent,
        'strong',
      ),
      ...deducted.map(({ name, meaning, records, amounts }) =>
        line(name, meaning, records > 0 ? `−${withThousands(records)}` : nil('0'), amounts, 'step'),
      ),
      line(
        'Final versions',
        'what should be in gold',
        withThousands(recordsOf((file) => file.outcomes.final)),
        expected,
        'strong rule',
      ),
      line('In gold', 'what the claim tables add up to', '', inGold, 'strong'),
      line('Unexplained', '', '', gaps, isExplained ? 'strong good' : 'strong bad'),
    ],
  );
}

function claimFiles(files: readonly FileAccount[]): Html {
  const cell = ({ rows, paid }: Share): Content =>
    rows === 0 && toCents(paid) === 0n
      ? nil('–')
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
      bridge(run, files),
      folded(`Records and amounts of ${counted(files.length, 'claim file')}`, claimFiles(files)),
    ],
    folded(`Records of ${counted(run.loads.length, 'file')} of every kind`, allFiles(run)),
  ]);
}
