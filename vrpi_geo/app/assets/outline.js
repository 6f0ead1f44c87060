// The outline of an area while it is drawn or reshaped. Its corners can be moved with the pointer or the keyboard.

const STYLE = { color: "#d4009b", weight: 2, fillOpacity: 0.15, interactive: false };
/** The pixels by which an arrow key moves a corner. */
const NUDGE = 8;
/** @type {Record<string, [number, number]>} */
const ARROWS = { ArrowLeft: [-NUDGE, 0], ArrowRight: [NUDGE, 0], ArrowUp: [0, -NUDGE], ArrowDown: [0, NUDGE] };

export class Outline {
  #map;
  #shape;
  /** @type {L.Marker[]} */
  #corners = [];

  /**
   * @param {L.Map} map
   * @param {L.LatLngExpression[]} points
   */
  constructor(map, points) {
    this.#map = map;
    this.#shape = L.polygon([], STYLE).addTo(map);
    for (const [at, point] of points.entries()) this.#place(L.latLng(point), at);
  }

  /** @returns {LonLat[]} */
  get points() {
    return this.#corners.map((corner) => [corner.getLatLng().lng, corner.getLatLng().lat]);
  }

  /**
   * Add a corner, after the last unless `at` says otherwise.
   * @param {L.LatLng} position
   */
  add(position, at = this.#corners.length) {
    const pixel = this.#map.project(position);
    const isThere = (/** @type {L.Marker} */ other) => this.#map.project(other.getLatLng()).distanceTo(pixel) < NUDGE;
    // A click on the first corner is how many people end an outline.
    if (!this.#corners.some(isThere)) this.#place(position, at);
  }

  /**
   * @param {L.LatLng} position
   * @param {number} at
   */
  #place(position, at) {
    const icon = L.divIcon({ className: "corner", iconSize: [14, 14] });
    const title = "A corner. The arrow keys move it, and Delete removes it.";
    const corner = L.marker(position, { icon, title, draggable: true, zIndexOffset: 10_000 }).addTo(this.#map);
    corner.on("move", () => this.#draw());
    corner.on("contextmenu", () => this.#delete(corner));
    corner.getElement()?.addEventListener("keydown", (event) => this.#onKey(corner, event));
    this.#corners.splice(at, 0, corner);
    this.#draw();
  }

  /**
   * Add a corner to the side that is nearest.
   * @param {L.LatLng} position
   */
  insert(position) {
    const pixel = (/** @type {L.LatLng} */ at) => this.#map.latLngToLayerPoint(at);
    const ring = this.#corners.map((corner) => pixel(corner.getLatLng()));
    const distances = ring.map((from, at) =>
      L.LineUtil.pointToSegmentDistance(pixel(position), from, ring[(at + 1) % ring.length]),
    );
    this.add(position, distances.indexOf(Math.min(...distances)) + 1);
  }

  remove() {
    for (const layer of [this.#shape, ...this.#corners]) layer.remove();
  }

  /**
   * @param {L.Marker} corner
   * @param {KeyboardEvent} event
   */
  #onKey(corner, event) {
    const step = ARROWS[event.key];
    if (step) corner.setLatLng(this.#map.unproject(this.#map.project(corner.getLatLng()).add(step)));
    else if (event.key === "Delete" || event.key === "Backspace") this.#delete(corner);
    else return;
    event.preventDefault();
    event.stopPropagation();
  }

  /** @param {L.Marker} corner */
  #delete(corner) {
    this.#corners = this.#corners.filter((other) => other !== corner);
    corner.remove();
    this.#draw();
    this.#map.getContainer().focus();
  }

  #draw() {
    this.#shape.setLatLngs(this.#corners.map((corner) => corner.getLatLng()));
  }
}
