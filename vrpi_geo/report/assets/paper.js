// A map on a canvas, for printing.

import { penFor, pixelOf, project, stroke, viewAt } from "./canvas.js";
import { ALARM, INK, SCALE, WHITE } from "./colours.js";
import { layOut } from "./lanes.js";
import { CLOSEST_ZOOM } from "./page.js";
import { paintRoutes, tripNear } from "./routes.js";
import { boundsOf, extentOf, tripsOf } from "./trucks.js";

const WIDTH = 700;
const BORDER = 25;
/** Paper cannot be moved, so it shows more places than the screen opens on. A wrong position is still left out. */
const NEARBY = 1.5;
const GREY = "#66717d";
/** The shapes that marks have on the screen, with a radius of 1. */
const OUTLINES = {
  depot: "M-1-1H1V1H-1Z",
  met: "M-1 0A1 1 0 1 0 1 0A1 1 0 1 0-1 0",
  short: "M0-1.6L1.45 .9H-1.45Z",
  unreachable: "M-1.3-.7L-.7-1.3L0-.6L.7-1.3L1.3-.7L.6 0L1.3 .7L.7 1.3L0 .6L-.7 1.3L-1.3 .7L-.6 0Z",
};

/**
 * Paint some trips with their numbered stops. With no trips given, paint the whole plan.
 * @param {HTMLCanvasElement} canvas
 * @param {import("./plan.js").PlanMap} plan
 * @param {number} height In pixels, of which the width has 700.
 * @param {Trip[] | null} trips
 */
export function paintOnPaper(canvas, plan, height, trips = null) {
  const { roads, hazards } = plan.page;
  const [places, everyTrip] = [plan.places.list, tripsOf(plan.trucks)];
  const bounds = trips ? boundsOf(trips, places) : extentOf(everyTrip, places, NEARBY);
  if (!bounds.isValid()) return;
  const view = viewOf(bounds, L.point(WIDTH, height));
  const pen = penFor(canvas, view, everyTrip.length > 40 ? 1.25 : 2);
  hazards?.paintAreas(pen, view);
  roads?.paint(pen, view, trips ? "plain" : "reach");
  const drawn = paintRoutes(pen, view, layOut(trips ?? everyTrip, Boolean(trips)), { width: trips ? 3.5 : 2.4 });
  hazards?.paintSigns(pen, view, (pixel, distance) => tripNear(drawn, pixel, distance) !== null);
  if (trips) for (const trip of trips) paintStops(pen, view, trip, places);
  else paintSites(pen, view, places);
  for (const depot of places.filter(({ status }) => status === "depot")) {
    if (!trips || trips.some((trip) => trip.depot === depot.index)) paintMark(pen, view, depot, 9, INK, "D");
  }
  paintScaleBar(pen, view);
}

/**
 * @param {L.LatLngBounds} bounds
 * @param {L.Point} size
 */
function viewOf(bounds, size) {
  const box = L.bounds(project(bounds.getNorthWest()), project(bounds.getSouthEast()));
  const scale = Math.min((size.x - 2 * BORDER) / box.getSize().x, (size.y - 2 * BORDER) / box.getSize().y);
  const zoom = Math.min(CLOSEST_ZOOM, Math.log2(scale));
  const centre = box.getCenter().multiplyBy(2 ** zoom);
  return viewAt(zoom, centre.subtract(size.divideBy(2)), size);
}

/**
 * @param {Pen} pen
 * @param {View} view
 * @param {Trip} trip
 * @param {Place[]} places
 */
function paintStops(pen, view, { stops, truck }, places) {
  for (const [at, { place }] of stops.entries()) {
    if (place !== null) paintMark(pen, view, places[place], 9, truck.colour, String(at + 1));
  }
}

/**
 * Sites that are short or set aside are painted last, so that they lie on top.
 * @param {Pen} pen
 * @param {View} view
 * @param {Place[]} places
 */
function paintSites(pen, view, places) {
  for (const site of places.filter(({ status }) => status === "met")) {
    paintMark(pen, view, site, places.length > 60 ? 3.5 : 6, site.visits[0]?.trip.truck.colour ?? GREY);
  }
  for (const site of places.filter(({ status }) => status === "short" || status === "unreachable")) {
    if (site.handOver) {
      const [from, to] = [pixelOf(site.handOver, view), pixelOf(site.at, view)];
      stroke(pen, new Path2D(`M${from.x} ${from.y}L${to.x} ${to.y}`), ALARM, 1.5, [2, 3]);
      paintMark(pen, view, { at: site.handOver, status: "depot", doubt: null }, 6, ALARM, "H");
    }
    paintMark(pen, view, site, 6, site.status === "short" ? (site.visits[0]?.trip.truck.colour ?? WHITE) : ALARM);
  }
}

/**
 * @param {Pen} pen
 * @param {View} view
 * @param {Pick<Place, "at" | "status" | "doubt">} place
 * @param {number} radius
 * @param {string} colour
 */
function paintMark(pen, view, { at, status, doubt }, radius, colour, text = "") {
  const { x, y } = pixelOf(at, view);
  const path = new Path2D();
  path.addPath(new Path2D(OUTLINES[status]), new DOMMatrix([radius, 0, 0, radius, x, y]));
  if (doubt !== null) stroke(pen, path, SCALE[doubt], 6.5);
  stroke(pen, path, status === "short" ? ALARM : WHITE, 3);
  pen.fillStyle = colour;
  pen.fill(path);
  Object.assign(pen, { fillStyle: WHITE, font: "bold 11px sans-serif", textAlign: "center" });
  pen.fillText(text, x, y + 4);
}

/**
 * @param {Pen} pen
 * @param {View} view
 */
function paintScaleBar(pen, view) {
  const most = 120 * view.metresPerPixel;
  const power = 10 ** Math.floor(Math.log10(most));
  const metres = power * ([5, 2].find((step) => step * power <= most) ?? 1);
  stroke(pen, new Path2D(`M10 ${view.height - 14}v5h${metres / view.metresPerPixel}v-5`), INK, 1.2);
  Object.assign(pen, { fillStyle: INK, font: "10px sans-serif", textAlign: "left" });
  pen.fillText(metres < 1000 ? `${metres} m` : `${metres / 1000} km`, 15, view.height - 13);
}
