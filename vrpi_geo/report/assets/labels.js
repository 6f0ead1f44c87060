// The names of places, and the tags that name trucks on their routes. No label covers a mark or another label.

import { penFor } from "./canvas.js";
import { all, element } from "./dom.js";
import { radiusOf } from "./marks.js";
import { byImportance } from "./places.js";

const HEIGHT = 15;
const WIDEST = 170;
const MOST_NAMES = 60;
/** With fewer square pixels for each place, the map is crowded, and only places that stand out are named. */
const ROOM_FOR_A_NAME = 16000;
/** On a road with more trucks, nobody could tell which of them a tag belongs to. */
const MOST_LANES_FOR_A_TAG = 4;
/** The pixels between the points at which a route is looked at. */
const SAMPLING = 7;

/** @typedef {{ truck: Truck, point: L.Point, lanes: number }} Sample A point of the screen that a route passes. */

export class Labels {
  #map;
  #tags;
  #ruler = penFor(document.createElement("canvas"), { width: 0, height: 0 }, 1);

  /** @param {L.Map} map */
  constructor(map) {
    this.#map = map;
    this.#tags = L.layerGroup().addTo(map);
    this.#ruler.font = `600 11.5px ${getComputedStyle(document.body).fontFamily}`;
  }

  /**
   * Label what is in view.
   * @param {Place[]} places
   * @param {DrawnTrip[]} drawn
   * @param {L.Point} origin Where the top left corner of the map lies on the canvas of `drawn`.
   * @param {{ depots?: boolean, sites: boolean, trucks: boolean }} wanted
   */
  arrange(places, drawn, origin, { depots = true, sites, trucks }) {
    const map = this.#map;
    const { x: width, y: height } = map.getSize();
    const screen = L.bounds([0, 0], [width, height]);
    for (const place of places) place.label.hidden = true;
    const inView = places
      .filter(({ dimmed }) => !dimmed)
      .sort(byImportance)
      .map((place) => ({ place, centre: map.latLngToContainerPoint(place.at).add(place.offset) }))
      .filter(({ centre }) => screen.contains(centre));
    const taken = inView.map(({ place, centre }) => boxAround(centre, 2 * radiusOf(place), 2 * radiusOf(place)));
    const controls = all(".leaflet-control, .hand-over", map.getContainer());
    taken.push(...controls.map((control) => boxOn(map, control)));
    const isFree = (/** @type {L.Bounds} */ box) => screen.contains(box) && !taken.some((other) => other.overlaps(box));
    const samples = drawn.flatMap((one) => samplesOf(one, origin, screen));

    // One point for each small square is enough, and a bundle of routes then counts no more than one route.
    const onRoutes = [...new Map(samples.map(({ point }) => [(point.x >> 3) * 4096 + (point.y >> 3), point])).values()];
    const name = (/** @type {(typeof inView)[number]} */ { place, centre }) => {
      const length = this.#widthOf(place.name);
      const [best] = cornersAround(radiusOf(place) + 1, length)
        .map((corner) => L.bounds(centre.add(corner), centre.add(corner).add([length, HEIGHT])))
        .filter(isFree)
        .map((box) => ({ box, hides: onRoutes.filter((point) => box.contains(point)).length }))
        .sort((one, other) => one.hides - other.hides);
      if (!best) return;
      taken.push(best.box);
      const { x, y } = best.box.getTopLeft().subtract(centre);
      Object.assign(place.label.style, { left: `${x}px`, top: `${y}px`, width: `${length}px` });
      place.label.hidden = false;
    };

    // Depots get their room first, then trucks, and then sites.
    inView.filter(({ place }) => depots && place.status === "depot").forEach(name);
    this.#tags.clearLayers();
    if (trucks) this.#tagTrucks(samples, isFree, taken);
    const crowded = inView.length > Math.min(MOST_NAMES, (width * height) / ROOM_FOR_A_NAME);
    const named = inView.filter(({ place }) => sites && place.status !== "depot" && (place.weight > 0 || !crowded));
    named.slice(0, crowded ? MOST_NAMES / 4 : MOST_NAMES).forEach(name);
  }

  /**
   * Put each truck's tag on its route, in the middle of the part that it shares with the fewest other trucks.
   * @param {Sample[]} samples
   * @param {(box: L.Bounds) => boolean} isFree
   * @param {L.Bounds[]} taken
   */
  #tagTrucks(samples, isFree, taken) {
    for (const truck of new Set(samples.map((sample) => sample.truck))) {
      const own = samples.filter((sample) => sample.truck === truck);
      const width = this.#widthOf(truck.tag) + 4;
      const counts = [...new Set(own.map(({ lanes }) => lanes))].sort((one, other) => one - other);
      const box = counts
        .flatMap((count) => fromTheMiddle(own.filter(({ lanes }) => lanes === count && lanes <= MOST_LANES_FOR_A_TAG)))
        .map(({ point }) => boxAround(point, width + 4, HEIGHT + 4))
        .find(isFree);
      if (!box) continue;
      taken.push(box);
      const tag = element("span", "tag", truck.tag);
      tag.style.setProperty("--colour", truck.colour);
      const icon = L.divIcon({ html: tag, className: "point", iconSize: [0, 0] });
      const position = this.#map.containerPointToLatLng(box.getCenter());
      L.marker(position, { icon, interactive: false, keyboard: false, zIndexOffset: -1000 }).addTo(this.#tags);
    }
  }

  /** @param {string} text */
  #widthOf(text) {
    return Math.min(this.#ruler.measureText(text).width + 8, WIDEST);
  }
}

/**
 * The samples in the order of their distance from the middle of the list.
 * @param {Sample[]} samples
 */
function fromTheMiddle(samples) {
  const middle = samples.length / 2;
  const order = [...samples.keys()].sort((one, other) => Math.abs(one - middle) - Math.abs(other - middle));
  return order.map((at) => samples[at]);
}

/**
 * Where the top left corner of a name may lie from the middle of its mark, the best first.
 * @param {number} gap
 * @param {number} width
 */
function cornersAround(gap, width) {
  const beside = [gap, -gap - width].map((x) => L.point(x, -HEIGHT / 2));
  const overOrUnder = [-width / 2, -gap, gap - width].flatMap((x) => [L.point(x, gap), L.point(x, -gap - HEIGHT)]);
  return [...beside, ...overOrUnder];
}

/**
 * @param {L.Point} centre
 * @param {number} width
 * @param {number} height
 */
function boxAround({ x, y }, width, height) {
  return L.bounds([x - width / 2, y - height / 2], [x + width / 2, y + height / 2]);
}

/**
 * The box of an element, in the pixels of the map.
 * @param {L.Map} map
 * @param {Element} part
 */
function boxOn(map, part) {
  const { left, top, right, bottom } = part.getBoundingClientRect();
  const { x, y } = map.getContainer().getBoundingClientRect();
  return L.bounds([left - x, top - y], [right - x, bottom - y]);
}

/**
 * Evenly spaced points along the part of a trip that is on the screen.
 * @param {DrawnTrip} drawn
 * @param {L.Point} origin
 * @param {L.Bounds} screen
 */
function samplesOf({ trip: { truck }, line }, origin, screen) {
  /** @type {Sample[]} */
  const samples = [];
  const points = line.map(({ x, y }) => L.point(x - origin.x, y - origin.y));
  let ahead = 0;
  for (let at = 1; at < line.length; at++) {
    const clipped = L.LineUtil.clipSegment(points[at - 1], points[at], screen);
    if (!clipped) continue;
    const [from, to] = clipped;
    const length = from.distanceTo(to);
    for (; ahead < length; ahead += SAMPLING) {
      samples.push({ truck, point: from.add(to.subtract(from).multiplyBy(ahead / length)), lanes: line[at].lanes });
    }
    ahead -= length;
  }
  return samples;
}
