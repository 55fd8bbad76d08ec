import * as aggregates from '../../../domain/sql/aggregates';
import { Expr } from '../../../domain/sql/expr';
import * as functions from '../../../domain/sql/functions';
import { Relation } from '../../../domain/sql/relation';
import { RELATION_CASES, SCALAR_CASES, sqlContract } from '../../support/sql-cases';
import { openHome } from '../../support/work';

it('has a case for every function of the SQL layer', () => {
  const covered = Object.keys({ ...SCALAR_CASES, ...RELATION_CASES }).flatMap((key) => key.split(' '));
  const internal = [
    'constructor',
    'operand',
    'compare',
    'statement',
    'from',
    'columnsFrom',
    'derive',
    'combined',
    'joined',
    'filteredBy',
    'copiedInto',
    'copiesRowByRow',
  ];
  const methods = [Expr, Relation].flatMap(({ prototype }) => Object.getOwnPropertyNames(prototype));
  const all = [...Object.keys(functions), ...Object.keys(aggregates), ...methods];
  expect(all.filter((name) => !covered.includes(name) && !internal.includes(name))).toEqual([]);
});

describe('on DuckDB', () => {
  const opening = openHome();
  sqlContract(async (query) => (await opening).work(({ warehouse }) => warehouse.rows(query, {})));
});
