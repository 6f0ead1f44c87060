// Depots, sites and hand-over points as markers, each with a card that opens on a click.

import { clamp, project } from "./canvas.js";
import { ALARM } from "./colours.js";
import { copyOf, element } from "./dom.js";
import { dress, radiusOf, SMALLEST } from "./marks.js";
import { spread } from "./spread.js";

/** Places that are closer than this, in pixels at zoom 0, open their cards together. It is about five metres. */
const SAME_SPOT = 20 / 2 ** 19;
const HAND_OVER_RADIUS = 8;

export class Places {
  #page;
  #layer;
  #usualSpacing = 1;
  #numbered = true;
  /** @type {Place[]} */
  list = [];

  /** @param {import("./page.js").Page} page */
  constructor(page) {
    this.#page = page;
    this.#layer = L.layerGroup().addTo(page.map);
  }

  /**
   * Replace all places. The card of each is the template `card-INDEX`. Call `arrange` afterwards.
   * @param {PlaceData[]} places
   * @param {Trip[]} trips
   */
  set(places, trips) {
    this.#layer.clearLayers();
    this.list = places.map((data, index) => this.#add(data, index));
    this.#usualSpacing = medianSpacing(this.list);
    // With several trips for each truck, the number of a stop says little until a truck is picked.
    this.#numbered = trips.every((trip) => trip.number === 1);
    for (const trip of trips) {
      for (const [at, { place, backup }] of trip.stops.entries()) {
        if (place !== null) this.list[place].visits.push({ trip, number: at + 1, backup });
      }
    }
  }

  /**
   * Size, colour, number and spread the marks for the map's zoom.
   * @param {Trip[]} picked The trips whose stops stand out.
   */
  arrange(picked = [], numbered = this.#numbered) {
    const scale = 2 ** this.#page.map.getZoom();
    const room = clamp((this.#usualSpacing * scale) / 38, clamp(4.4 / Math.sqrt(this.list.length), SMALLEST, 0.85), 1);
    const largestDemand = this.list.reduce((most, { demand }) => Math.max(most, demand), 0) || 1;
    for (const place of this.list) dress(place, picked, { room, largestDemand, numbered });
    const ranked = [...this.list].sort(
      (one, other) => Number(one.dimmed) - Number(other.dimmed) || byImportance(one, other),
    );
    const points = this.list.flatMap(({ handOver }) =>
      handOver ? [{ centre: project(handOver).multiplyBy(scale), radius: HAND_OVER_RADIUS, fixed: true }] : [],
    );
    const marks = ranked.map((place) => ({
      centre: place.pixel.multiplyBy(scale),
      radius: radiusOf(place),
      fixed: place.status === "depot" && place === ranked[0],
    }));
    const moves = spread([...points, ...marks]).slice(points.length);
    for (const [at, place] of ranked.entries()) moveAside(place, moves[at]);
  }

  /**
   * Open a place's card at its mark or at its hand-over point, with the cards of any others that share that spot.
   * @param {Place} place
   */
  open(place, position = place.at) {
    const { map, narrow } = this.#page;
    const isThere = (/** @type {L.LatLngTuple | null} */ at) =>
      at && project(at).distanceTo(project(position)) < SAME_SPOT;
    const beside = this.list.filter(
      (other) => other !== place && isThere(position === place.at ? other.at : other.handOver),
    );
    const cards = document.createElement("div");
    cards.append(...[place, ...beside].map(({ index }) => copyOf(`card-${index}`)));
    const { x, y } = map.getSize();
    map.openPopup(cards, position, {
      offset: position === place.at ? place.offset.add([0, 6 - place.size / 2]) : [0, 0],
      minWidth: Math.min(280, x - 90),
      maxWidth: Math.min(350, x - 90),
      maxHeight: y * 0.6,
      autoPanPaddingTopLeft: [narrow ? 8 : 52, 56],
      autoPanPaddingBottomRight: this.#page.covered().add([16, 16]),
    });
  }

  /**
   * @param {PlaceData} data
   * @param {number} index
   */
  #add(data, index) {
    const mark = element("span", "mark");
    const label = element("span", "name", data.name);
    const badge = element("span", "backup", "B");
    const holder = element("span", "holder");
    holder.append(mark, badge, label);
    const marker = this.#marker(data.at, holder, "place", data.name);
    const unplaced = { size: 0, weight: 0, dimmed: false, offset: L.point(0, 0) };
    /** @type {Place} */
    const place = { ...data, ...unplaced, index, visits: [], pixel: project(data.at), marker, mark, label, badge };
    marker.on("click", () => this.open(place));
    const { handOver } = data;
    if (handOver) {
      const style = { color: ALARM, weight: 2, dashArray: "1 5", interactive: false };
      L.polyline([handOver, data.at], style).addTo(this.#layer);
      const point = this.#marker(
        handOver,
        element("span", "hand-over", "H"),
        "point",
        `Hand-over point for ${data.name}`,
      );
      point.on("click", () => this.open(place, handOver));
    }
    return place;
  }

  /**
   * @param {L.LatLngTuple} position
   * @param {HTMLElement} html
   * @param {string} className
   * @param {string} title
   */
  #marker(position, html, className, title) {
    const icon = L.divIcon({ html, className, iconSize: [0, 0] });
    // The keyboard gets to a place through the panel. A tab stop for each of a thousand markers would be in the way.
    return L.marker(position, { icon, title, keyboard: false }).addTo(this.#layer);
  }
}

/**
 * An order for sorting, with the most important place first.
 * @param {Place} one
 * @param {Place} other
 */
export function byImportance(one, other) {
  return other.weight - one.weight || other.demand - one.demand;
}

/**
 * Move a mark, and draw a line from it back to its true position.
 * @param {Place} place
 * @param {L.Point} offset
 */
function moveAside(place, offset) {
  place.offset = offset;
  const [length, icon] = [Math.hypot(offset.x, offset.y), place.marker.getElement()];
  icon?.classList.toggle("moved", length > place.size / 2);
  icon?.style.setProperty("--move", `${offset.x}px ${offset.y}px`);
  icon?.style.setProperty("--length", `${length}px`);
  icon?.style.setProperty("--angle", `${Math.atan2(offset.y, offset.x)}rad`);
}

/**
 * The usual distance from a place to its nearest neighbour, in pixels at zoom 0.
 * @param {Place[]} places
 */
function medianSpacing(places) {
  const sample = places.filter((_, index) => index % Math.ceil(places.length / 100) === 0);
  const nearest = sample.map(({ pixel }) =>
    places.reduce((least, other) => Math.min(least, pixel.distanceTo(other.pixel) || 1), 1),
  );
  return nearest.sort((one, other) => one - other)[sample.length >> 1] ?? 1;
}
