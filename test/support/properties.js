import fc from 'fast-check';

/** Checks a property on the same cases in every run. The last argument is the predicate. */
export function forAll(...args) {
  fc.assert(fc.property(...args), { seed: 20, numRuns: 300 });
}

export function forAllAsync(...args) {
  return fc.assert(fc.asyncProperty(...args), { seed: 20, numRuns: 300 });
}
