// What each order should do to a collection, as a collector would put it. It imports nothing, and knows of no
// claims, links or indexes: a box is posts, each with the watches in it, and watches, each with what is said of it.

export class Refused extends Error {}

export const BLANK = {
  nickname: null,
  reference: null,
  year: null,
  strap: null,
  notes: null,
  privateNotes: null,
  status: 'owned',
  statusAt: null,
};

function refuseUnless(condition) {
  if (!condition) throw new Refused();
}

export class Box {
  /** By id, oldest first: `{ by, pictures, isFamily, watches }`. */
  posts = new Map();
  /** By id: a brand, a model and the details. */
  watches = new Map();
  /** The covers that a person chose, and where the ids of merged watches lead. */
  covers = new Map();
  formerIds = new Map();

  copy() {
    return Object.assign(new Box(), structuredClone({ ...this }));
  }

  worn(watch) {
    return [...this.posts]
      .filter(([, post]) => !post.isFamily && post.watches[0] === watch)
      .map(([id]) => id);
  }

  ownerOf(watch) {
    return this.posts.get(this.worn(watch)[0]).by;
  }

  update(watch, { cover, ...fields }) {
    refuseUnless(this.watches.has(watch) && fields.year !== 99 && fields.brand !== '');
    Object.assign(this.watches.get(watch), fields);
    if (!cover) return;
    const post = this.posts.get(cover.postId);
    refuseUnless(post?.watches.includes(watch) && cover.position < post.pictures.length);
    this.covers.set(watch, { postId: cover.postId, index: post.pictures[cover.position] });
  }

  merge(kept, other) {
    refuseUnless(kept !== other && this.watches.has(kept) && this.watches.has(other));
    const [into, from] = [this.watches.get(kept), this.watches.get(other)];
    if (!into.statusAt) Object.assign(into, { status: from.status, statusAt: from.statusAt });
    for (const field of ['nickname', 'reference', 'year', 'strap']) into[field] ??= from[field];
    for (const field of ['notes', 'privateNotes'])
      into[field] = [...new Set([into[field], from[field]])].filter(Boolean).join('\n\n') || null;
    for (const post of this.posts.values())
      post.watches = [...new Set(post.watches.map((id) => (id === other ? kept : id)))];
    for (const [former, now] of this.formerIds) if (now === other) this.formerIds.set(former, kept);
    this.formerIds.set(other, kept);
    this.tidy();
  }

  move(ids, watch) {
    refuseUnless(this.watches.has(watch));
    for (const id of ids) this.#refuseStranger(id, watch);
    this.#place(ids, watch);
  }

  moveToNew(ids, name, newId) {
    refuseUnless(ids.every((id) => this.posts.has(id)));
    refuseUnless(new Set(ids.map((id) => this.posts.get(id).by)).size === 1);
    const earliest = [...this.posts.keys()].find((id) => ids.includes(id));
    const whole = this.#wholeWatches(ids).find((watch) => this.worn(watch)[0] === earliest);
    if (!whole) return this.#create(newId, name, ids);
    this.update(whole, name);
    this.#place(ids, whole);
  }

  split(watch, at, name, newId) {
    const ids = this.worn(watch);
    refuseUnless(ids.indexOf(at) > 0);
    this.#create(newId, name, ids.slice(ids.indexOf(at)));
  }

  addToFamily(watch, id) {
    refuseUnless(this.watches.has(watch));
    this.#refuseStranger(id, watch);
    const post = this.posts.get(id);
    Object.assign(post, { isFamily: true, watches: [...new Set([...post.watches, watch])] });
    refuseUnless(this.worn(watch).length > 0);
    this.tidy();
  }

  removeFromFamily(watch, id) {
    const post = this.posts.get(id);
    refuseUnless(post?.isFamily && post.watches.includes(watch));
    post.watches = post.watches.filter((member) => member !== watch);
  }

  markAsEvent(id) {
    refuseUnless(this.posts.has(id));
    Object.assign(this.posts.get(id), { isFamily: false, watches: [] });
    this.tidy();
  }

  drop(id) {
    this.posts.delete(id);
    this.tidy();
  }

  /** A watch that nobody wears is not in the box, and a cover must show its watch. */
  tidy() {
    for (const id of this.watches.keys()) if (this.worn(id).length === 0) this.watches.delete(id);
    for (const post of this.posts.values()) post.watches = post.watches.filter((id) => this.watches.has(id));
    for (const [former, now] of this.formerIds) if (!this.watches.has(now)) this.formerIds.delete(former);
    for (const [watch, { postId, index }] of this.covers) {
      const post = this.posts.get(postId);
      if (!post?.watches.includes(watch) || !post.pictures.includes(index)) this.covers.delete(watch);
    }
  }

  #refuseStranger(id, watch) {
    const post = this.posts.get(id);
    refuseUnless(post && (post.by === this.ownerOf(watch) || post.watches.includes(watch)));
  }

  #create(id, name, ids) {
    if (this.watches.has(id)) throw new Error(`The new watch has the id of another, ${id}.`);
    this.watches.set(id, { ...BLANK, ...name });
    this.#place(ids, id);
  }

  #wholeWatches(ids) {
    const touched = new Set(
      ids.flatMap((id) => (this.posts.get(id).isFamily ? [] : this.posts.get(id).watches)),
    );
    return [...touched].filter((watch) => this.worn(watch).every((id) => ids.includes(id)));
  }

  /** To move all of a watch's posts is to merge it. */
  #place(ids, watch) {
    for (const whole of this.#wholeWatches(ids)) if (whole !== watch) this.merge(watch, whole);
    for (const id of ids) Object.assign(this.posts.get(id), { isFamily: false, watches: [watch] });
    this.tidy();
  }
}
