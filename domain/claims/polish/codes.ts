// Diagnoses and procedures. An index holds each version's codes once; a transformer keeps those of final versions.
import { pick } from '../../objects';
import { type Model, type ModelGroup, sparseModel } from '../../pipeline/model';
import { countWhere, descending, max, min, over, rowNumber } from '../../sql/aggregates';
import type { Condition, Expr } from '../../sql/expr';
import { allOf, choose, concat, translate } from '../../sql/functions';
import { type Relation, unionOf } from '../../sql/relation';
import { conform, type RowOf } from '../../sql/row';
import { GOLD } from '../gold';
import { goldModel } from '../gold-tables';
import { icdCode } from '../normalise';
import type { Staging } from '../staging';
import { type MedicalType, STAGING, TARGETS } from '../targets';
import { addingToBase, sinceBase } from './amendment';
import { type ClaimWork, sharedTable } from './claims';
import { type VersionKey, versionKeyOf } from './version-key';

type CodeType = 'diagnosis' | 'procedure';

const CODE = { ...TARGETS.facility_diagnosis, ...TARGETS.facility_procedure, ...STAGING };
type IndexedCode = VersionKey & Omit<RowOf<typeof CODE>, '_file' | '_record' | '_slot'>;

const OPTIONAL = ['tier', 'codeset', 'icd_version', 'present_on_admission', 'procedure_date'];
const FIRST_DAY_OF_ICD_10 = '2015-10-01';

function indexOf(staging: Staging, type: MedicalType, codeType: CodeType): Model<IndexedCode> {
  const target = `${type}_${codeType}` as const;
  const codes = sinceBase(staging.rows(target), staging.baseShard)
    .select((row) => conform(CODE, row))
    .where((row) => row.code.isNotNull())
    .select((row) => ({
      ...row,
      code: icdCode(row.code),
      version: row.version.orElse(''),
      position: row.position.orElse(row._slot),
    }))
    // A code that is repeated, on each line or as principal and first, is one. An admitting diagnosis stands apart.
    .groupBy(
      (row) => ({
        ...versionKeyOf(row),
        code: row.code,
        procedure_date: row.procedure_date,
        admitting: row.tier.sameAs('admitting'),
      }),
      (row) => ({
        position: min(row.position),
        tier: min(row.tier),
        codeset: min(row.codeset),
        icd_version: min(row.icd_version),
        present_on_admission: min(row.present_on_admission),
        _surrogate_id: min(row._surrogate_id),
      }),
    )
    .where((row) => row.code.isNotNull());
  const empty = OPTIONAL.filter((field) => !staging.maps(target, field));
  return addingToBase(sparseModel(`index.${target}`, codes, empty), staging.baseShard);
}

/** Codes that do not say which kind of version they are belong to whichever has their id and `version`. */
function belongsTo(code: VersionKey, final: VersionKey): Condition {
  return allOf(
    code.claim_id.eq(final.claim_id),
    code.version.eq(final.version),
    code.version_kind.orElse(final.version_kind).eq(final.version_kind),
  );
}

function codesetOf(code: IndexedCode, served: Expr<'date'>, codeType: CodeType): Expr<'text'> {
  const indicated = translate(code.icd_version.upper().replacePattern('^ICD[- ]?', ''), {
    '9': '9',
    '09': '9',
    '0': '10',
    '10': '10',
  });
  const byDate = choose('text', [
    [served.lt(FIRST_DAY_OF_ICD_10), '9'],
    [served.gte(FIRST_DAY_OF_ICD_10), '10'],
  ]);
  return code.codeset.orElse(concat('ICD-', indicated.orElse(byDate), codeType === 'diagnosis' ? '-CM' : '-PCS'));
}

function finalCodes(
  index: Model<IndexedCode>,
  { finals }: ClaimWork,
  codeType: CodeType,
): Relation<RowOf<typeof GOLD.claim_diagnosis & typeof GOLD.claim_procedure>> {
  return index.table
    .join(finals, belongsTo, (code, final) => ({
      ...code,
      ...pick(final, ['gold_claim_id', 'served', 'version_kind']),
    }))
    .select((code) => {
      // Codes may come in another delivery than their claim. The newest that has any for it counts, and sorts first, so
      // that one sort serves all these windows. The final version's short key sorts faster than the gold id.
      const ofClaim = { partitionBy: [code.claim_id, code.version, code.version_kind] };
      const orderBy = [
        descending(code._shard),
        code.position,
        code._surrogate_id,
        code.code,
        code.tier,
        code.procedure_date,
      ];
      return {
        ...code,
        position: rowNumber({ ...ofClaim, orderBy }),
        without_tier: over(countWhere(code.tier.isNull()), { ...ofClaim, orderBy, rows: 'upToHere' }),
        latest: over(max(code._shard), ofClaim),
        latest_principal: over(max(code._shard.onlyIf(code.tier.eq('principal'))), ofClaim),
      };
    })
    .where((code) => code._shard.eq(code.latest))
    .select((code) => {
      const standsIn = code.without_tier.eq(1).and(code.latest_principal.sameAs(code.latest).not());
      return conform(
        { ...GOLD.claim_diagnosis, ...GOLD.claim_procedure },
        {
          ...code,
          surrogate_id: code._surrogate_id,
          claim_id: code.gold_claim_id,
          tier: code.tier.orElse(choose('text', [[standsIn, 'principal']], 'secondary')),
          codeset: codesetOf(code, code.served, codeType),
        },
      );
    });
}

/** The index of a type of code, and the transformer that makes its gold table. */
export function codeGroups(staging: Staging, work: readonly ClaimWork[], codeType: CodeType): ModelGroup[] {
  const indexed = work.flatMap((claims) =>
    claims.type === 'pharmacy' ? [] : [{ claims, index: indexOf(staging, claims.type, codeType) }],
  );
  const rows = unionOf(
    { ...GOLD.claim_diagnosis, ...GOLD.claim_procedure },
    indexed.map(({ claims, index }) => finalCodes(index, claims, codeType)),
  );
  return [
    {
      name: `${codeType}-index`,
      label: `Build the ${codeType} index`,
      workflow: 'buildIndices',
      models: indexed.map(({ index }) => index),
    },
    {
      name: `claim-${codeType}`,
      label: `Transform ${codeType === 'diagnosis' ? 'diagnoses' : 'procedures'}`,
      models: sharedTable(goldModel(`claim_${codeType}`, staging.partner.name, rows), work),
    },
  ];
}
