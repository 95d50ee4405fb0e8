// What the user is looking at: a station, a link, and a rule.

const NEAR_MM = 1;

/** It fires "change". A link is known by its place, since an edit may renumber the links. */
export class Focus extends EventTarget {
  #station = null;
  #place = null;
  rule = null;

  constructor(session) {
    super();
    this.session = session;
  }

  get link() {
    const links = this.session.view.drawing?.links ?? [];
    const place = this.#place;
    const isThere = (link) =>
      link.top === null
        ? link.id === place.id
        : Math.max(Math.abs(link.top - place.top), Math.abs(link.bottom - place.bottom)) < NEAR_MM;
    return (place && links.find(isThere)) ?? null;
  }

  get station() {
    const { length } = this.session.view.drawing;
    return Math.min(length, Math.max(0, this.#station ?? length / 2));
  }

  /** `place` is a link, or only its top and bottom. */
  onLink(place) {
    this.#place = place;
    if (place?.top != null) this.#station = (place.top + place.bottom) / 2;
    this.#tell();
  }

  onStation(x) {
    [this.#station, this.#place] = [x, null];
    this.#tell();
  }

  onRule(kind, x) {
    this.rule = kind;
    this.onStation(x ?? this.#station);
  }

  /** Change the link that is in focus, and follow it to where it goes. */
  changeLink(changeOf) {
    return this.session.edit(() => this.linkEdits(changeOf));
  }

  linkEdits(changeOf) {
    const { link } = this;
    if (link?.top == null) return [];
    const change = changeOf(link);
    const place = { top: change.top ?? link.top, bottom: change.bottom ?? link.bottom };
    const before = this.session.view;
    const follow = () => {
      if (this.session.view === before && this.session.isBusy) return;
      this.session.removeEventListener("change", follow);
      if (this.session.view !== before) this.onLink(change.remove ? null : place);
    };
    this.session.addEventListener("change", follow);
    return [{ links: [{ id: link.id, ...change }] }];
  }

  #tell() {
    this.dispatchEvent(new Event("change"));
  }
}
