import { join } from 'node:path';
import { queryPartner } from '../../../activities/claims/query';
import { column, defineLayout, definePartner, mapTo } from '../../../client';
import { loadThenPolish } from '../../../domain/claims/load-then-polish';
import { type Files, tempFolder, writeFiles } from '../../support/folders';
import { openHome } from '../../support/work';

export const acme = definePartner({
  name: 'acme',
  layouts: {
    members: defineLayout({
      pattern: 'members_{yyyyMMdd}*.csv',
      delivery: 'replace',
      required: true,
      columns: { MEMBER: column.memberId(), CITY: column.text() },
    }),
    claims: defineLayout({
      pattern: ['claims_{yyyyMMdd}*.csv', 'extra.csv'],
      columns: { CLAIM: column.claimId(), MEMBER: column.memberId(), PAID: column.money() },
    }),
  },
  transformers: (silver) => [
    mapTo('member', silver.members, (row) => ({ member_id: row.MEMBER, city: row.CITY })),
    mapTo('professional_claim', silver.claims, (row) => ({
      claim_id: row.CLAIM,
      member_id: row.MEMBER,
      paid_amount: row.PAID,
    })),
  ],
});

export const claims = (paid: Record<string, string | number>) => [
  'CLAIM,MEMBER,PAID',
  ...Object.entries(paid).map(([id, amount]) => `${id},M1,${amount}`),
];
export const delivery = (date: string, paid: Record<string, string | number>, members = ['M1,Salem']) => ({
  [`members_${date}.csv`]: ['MEMBER,CITY', ...members],
  [`claims_${date}.csv`]: claims(paid),
});
export const JANUARY = delivery('20240131', { A: 10, B: 20 }, ['M1,Salem', 'M2,Lowell']);
export const FEBRUARY = delivery('20240229', { B: 25, C: 30 }, ['M1,Quincy']);
export const MARCH = delivery('20240331', { D: 40 }, ['M1,Revere']);

export async function openAcme() {
  const opened = await openHome({ partners: [acme] });
  const drop = join(tempFolder(), 'drop');
  const query = async (sql: string, project?: string) =>
    (await opened.work((context) => queryPartner(acme, { project }, [sql], context)))[0];
  const input = (files: Files, options: object) => ({ partner: 'acme', from: writeFiles(files, drop), ...options });
  type Result = Record<string, never>;
  return {
    ...opened,
    drop,
    query,
    load: (files: Files, options = {}) => opened.runJob('load', input(files, options)) as Promise<Result>,
    polish: (options = {}) => opened.runJob('polish', { partner: 'acme', ...options }) as Promise<Result>,
    run: (files: Files, options = {}) => loadThenPolish(input(files, options), opened.runJob),
    async paid(project?: string) {
      const rows = await query('SELECT partner_claim_id AS id, paid_amount AS paid FROM professional_claim', project);
      return Object.fromEntries(rows.map(({ id, paid }) => [id, Number(paid)]));
    },
    silver: async () =>
      (await query('SELECT CLAIM, PAID FROM silver.claims ORDER BY 1, 2')).map(
        (row) => `${row.CLAIM}=${Number(row.PAID)}`,
      ),
  };
}
