// The map on the printed overview. Sizes are in pixels.

import { penFor, pixelOf, project, stroke, viewAt } from "./canvas.js";
import { ALARM, INK, SCALE, WHITE } from "./colours.js";
import { layOut } from "./lanes.js";
import { CLOSEST_ZOOM } from "./page.js";
import { paintRoutes, tripNear } from "./routes.js";
import { extentOf, tripsOf } from "./trucks.js";

const WIDTH = 700;
const HEIGHTS = { least: 300, most: 570 };
const BORDER = 25;
/** Paper cannot be moved, so it shows more places than the screen opens on. A wrong position is still left out. */
const NEARBY = 1.5;
const MOST_NAMES = 80;
const GREY = "#66717d";
/** The shapes that marks have on the screen, with a radius of 1. */
const OUTLINES = {
  depot: "M-1-1H1V1H-1Z",
  met: "M-1 0A1 1 0 1 0 1 0A1 1 0 1 0-1 0",
  short: "M0-1.6L1.45 .9H-1.45Z",
  unreachable: "M-1.3-.7L-.7-1.3L0-.6L.7-1.3L1.3-.7L.6 0L1.3 .7L.7 1.3L0 .6L-.7 1.3L-1.3 .7L-.6 0Z",
};

/**
 * @param {HTMLCanvasElement} canvas
 * @param {import("./plan.js").PlanMap} plan
 */
export function paintOverview(canvas, plan) {
  const { roads, hazards } = plan.page;
  const [places, trips] = [plan.places.list, tripsOf(plan.trucks)];
  const bounds = extentOf(trips, places, NEARBY);
  if (!bounds.isValid()) return;
  const view = viewOf(bounds);
  const pen = penFor(canvas, view, 2);
  hazards?.paintAreas(pen, view);
  roads?.paint(pen, view, "reach");
  const drawn = paintRoutes(pen, view, layOut(trips, false), { width: 2.4 });
  hazards?.paintSigns(pen, view, (pixel, distance) => tripNear(drawn, pixel, distance) !== null);
  paintSites(pen, view, places);
  for (const depot of places.filter(({ status }) => status === "depot")) paintMark(pen, view, depot, 9, INK, "D");
  paintNames(pen, view, places);
  paintScaleBar(pen, view);
}

/**
 * A view that is only as high as the bounds need.
 * @param {L.LatLngBounds} bounds
 */
function viewOf(bounds) {
  const box = L.bounds(project(bounds.getNorthWest()), project(bounds.getSouthEast()));
  const { x, y } = box.getSize();
  const scale = Math.min((WIDTH - 2 * BORDER) / x, (HEIGHTS.most - 2 * BORDER) / y, 2 ** CLOSEST_ZOOM);
  const size = L.point(WIDTH, Math.max(y * scale + 2 * BORDER, HEIGHTS.least));
  return viewAt(Math.log2(scale), box.getCenter().multiplyBy(scale).subtract(size.divideBy(2)), size);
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
 * Paper cannot be clicked, so each place has its name beside it where there is room. Those that matter most come first.
 * @param {Pen} pen
 * @param {View} view
 * @param {Place[]} places
 */
function paintNames(pen, view, places) {
  const paper = L.bounds([0, 0], [view.width, view.height]);
  const marks = [...places]
    .sort((one, other) => other.weight - one.weight)
    .map((place) => ({ name: place.name, at: pixelOf(place.at, view) }));
  const taken = marks.map(({ at }) => L.bounds(at.subtract([6, 6]), at.add([6, 6])));
  Object.assign(pen, { fillStyle: INK, strokeStyle: WHITE, lineWidth: 3, font: "10px sans-serif", textAlign: "left" });
  pen.setLineDash([]);
  for (const { name, at } of marks.slice(0, MOST_NAMES)) {
    const width = pen.measureText(name).width;
    const corners = [L.point(10, -5), L.point(-10 - width, -5), L.point(-width / 2, -21), L.point(-width / 2, 10)];
    const box = corners
      .map((corner) => L.bounds(at.add(corner), at.add(corner).add([width, 11])))
      .find((own) => paper.contains(own) && !taken.some((other) => other.overlaps(own)));
    if (!box) continue;
    taken.push(box);
    const { x, y } = box.getBottomLeft();
    pen.strokeText(name, x, y - 2);
    pen.fillText(name, x, y - 2);
  }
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
