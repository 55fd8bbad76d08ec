// A fresh checkout has no timings, and Jest would then go by the size of each file and might end on one long suite.
const Sequencer = require('@jest/test-sequencer').default;

const SLOWEST = [
  'bigquery/parity',
  'services/package',
  'bigquery/sql',
  'batches/',
  'onboarding/init',
  'domain/claims/',
];

const placeOf = ({ path }) => {
  const place = SLOWEST.findIndex((name) => path.includes(name));
  return place < 0 ? SLOWEST.length : place;
};

module.exports = class extends Sequencer {
  sort(tests) {
    return super.sort(tests).sort((one, other) => placeOf(one) - placeOf(other));
  }
};
