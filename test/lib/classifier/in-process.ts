import { loadCatalogue } from '../../../lib/classifier/catalogue/load.ts';
import { Timeline } from '../../../lib/classifier/timeline.ts';

const catalogue = loadCatalogue();

/** Predictions for one author's posts, with the ids p0, p1 and so on. A post is its text, or its fields. */
export async function predictions(posts, model = undefined, askAll = false) {
  const timeline = new Timeline(catalogue, model, askAll);
  const all = [];
  for (const [place, post] of posts.entries()) {
    const fields = typeof post === 'string' ? { text: post } : post;
    all.push(await timeline.classify({ id: `p${place}`, author: 'ann', alt: '', ...fields }));
  }
  return all;
}
