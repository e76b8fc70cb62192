import type { Classifier, Tally } from './classifier.ts';

const NOTHING: Tally = { judged: 0, deferred: 0, problem: null };

/** `WATCH_CLASSIFIER_MODEL=off`: a gallery of anything, in which no post is judged. */
export const noClassifier: Omit<Classifier, 'store'> = {
  name: 'off',
  names: {
    split(name) {
      const [brand = '', ...model] = name.trim().split(/\s+/);
      return { brand, model: model.join(' ') || null };
    },
    spell: (brand) => brand.trim(),
    vouched: () => null,
    namedIn: () => [],
  },
  judgeAtOnce: async () => undefined,
  classify: async () => NOTHING,
  reclassify: async () => NOTHING,
  reclassifyAll: async () => ({ judged: 0, queued: 0 }),
  preview: async () => undefined,
  hasWork: async () => false,
  workOff: async () => NOTHING,
  status: async () => ({ name: 'off', unjudged: 0, provisional: 0, error: null }),
};
