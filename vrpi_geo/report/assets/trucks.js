// Trucks and their trips, as the other modules use them.

import { extendBounds, unpack } from "./lines.js";

/**
 * @param {TruckData[]} trucks
 * @returns {Truck[]}
 */
export function readTrucks(trucks) {
  return trucks.map((data, index) => {
    /** @type {Truck} */
    const truck = { ...data, index, trips: [] };
    truck.trips = data.trips.map(({ depot, stops, lines, sections }, at) => ({
      truck,
      number: at + 1,
      depot,
      stops,
      lines: unpack(lines),
      sections: sections.map(([stop, grade, road, reach]) => {
        return { home: stop === stops.length, backup: stops[stop]?.backup ?? false, grade, road, reach };
      }),
    }));
    return truck;
  });
}

/** @param {Truck[]} trucks */
export function tripsOf(trucks) {
  return trucks.flatMap((truck) => truck.trips);
}

/**
 * The bounds of these trips, with their depots and stops.
 * @param {Trip[]} trips
 * @param {PlaceData[]} places
 */
export function boundsOf(trips, places, withHome = true) {
  const bounds = L.latLngBounds([]);
  for (const { lines, sections, depot, stops } of trips) {
    for (const [line, { home }] of sections.entries()) if (withHome || !home) extendBounds(bounds, lines, line);
    for (const place of [depot, ...stops.map((stop) => stop.place)])
      if (place !== null) bounds.extend(places[place].at);
  }
  return bounds;
}

/**
 * What a map opens on: the routes and the places close to them, or every place where no truck leaves.
 * @param {Trip[]} trips
 * @param {PlaceData[]} places
 * @param {number} nearby How far outside the routes' extent a place may lie, as a share of that extent.
 */
export function extentOf(trips, places, nearby = 0.1) {
  const bounds = boundsOf(trips, places, false);
  const surroundings = bounds.isValid() ? bounds.pad(nearby) : null;
  for (const { at } of places) if (!surroundings || surroundings.contains(at)) bounds.extend(at);
  return bounds;
}
