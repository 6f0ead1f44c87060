// The look of one place's mark: sized by demand, shaped by status, coloured by its trucks, and numbered.

import { SCALE } from "./colours.js";

/** The share of its full size that a mark keeps in a crowd. */
export const SMALLEST = 0.32;
const WEIGHTS = { depot: 4, unreachable: 1.5, short: 1, met: 0 };

/**
 * @param {Place} place
 * @param {Trip[]} picked The trips that stand out. Where there is none, all are shown alike.
 * @param {{ room: number, largestDemand: number, numbered: boolean }} scene `room` is the share of their full size
 *   that marks may have at this zoom, and `numbered` says whether stops are numbered while no trip is picked.
 */
export function dress(place, picked, { room, largestDemand, numbered }) {
  const { mark, status } = place;
  const own = place.visits.filter(({ trip }) => picked.includes(trip));
  const onRoute = own.length > 0 || picked.some(({ depot }) => depot === place.index);
  const visits = onRoute ? own : place.visits;
  const full = status === "depot" ? 24 : 15 + 13 * Math.sqrt(place.demand / largestDemand);
  const least = onRoute || status === "depot" ? 0.9 : status === "met" ? 0 : 0.6;
  place.dimmed = picked.length > 0 && !onRoute;
  place.size = Math.max(full * Math.max(place.dimmed ? SMALLEST : room, least), own.length ? 21 : 0);
  place.weight = 2 * Number(onRoute) + WEIGHTS[status] + (place.doubt ?? 0) / 10;

  const unserved = status === "short" && !visits.length;
  const stops = onRoute || (numbered && room > 0.7 && !place.dimmed) ? stopNumbers(visits, picked.length > 1) : "";
  mark.textContent = unserved ? "!" : stops;
  place.badge.hidden = place.dimmed || !visits.some(({ backup }) => backup);
  mark.classList.toggle("long", stops.length > 2);
  for (const name of Object.keys(WEIGHTS)) {
    for (const part of [mark, place.label]) part.classList.toggle(name, name === status);
  }
  mark.classList.toggle("unserved", unserved);
  mark.classList.toggle("unsure", place.doubt !== null);
  mark.parentElement?.style.setProperty("--size", `${place.size}px`);
  mark.style.setProperty("--trucks", pieOf(visits));
  mark.style.setProperty("--colour", place.doubt === null ? "" : SCALE[place.doubt]);
  place.marker.setZIndexOffset(1000 * place.weight);
  place.marker.getElement()?.classList.toggle("dimmed", place.dimmed);
}

/**
 * The pixels from the middle of a mark to its edge, with its outline or ring.
 * @param {Place} place
 */
export function radiusOf({ size, status, doubt }) {
  return size / 2 + 1 + (status === "short" ? 2.5 : 0) + (doubt === null ? 0 : Math.min(size / 6, 3));
}

/**
 * "3" is the third stop, and "2.3" is the third stop of the second trip. A "+" stands for further visits.
 * @param {Visit[]} visits
 * @param {boolean} withTrip
 */
function stopNumbers(visits, withTrip) {
  const numbers = [...new Set(visits.map(({ trip, number }) => (withTrip ? `${trip.number}.${number}` : `${number}`)))];
  const joined = numbers.join("·");
  return numbers.length < 2 || joined.length <= 3 ? joined : `${numbers[0]}+`;
}

/**
 * A CSS background with a slice for each truck.
 * @param {Visit[]} visits
 */
function pieOf(visits) {
  const colours = [...new Set(visits.map(({ trip }) => trip.truck.colour))];
  const slices = colours.map((colour, at) => `${colour} 0 ${(100 * (at + 1)) / colours.length}%`);
  return slices.length ? `conic-gradient(${slices.join()})` : "";
}
