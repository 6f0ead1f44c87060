// Hazards: their areas, and signs for zones that are too small to see, such as a damaged bridge or a checkpoint.

import { penFor, pixelOf, project, stroke, viewAt } from "./canvas.js";
import { CLOSED, INK, SCALE, WHITE } from "./colours.js";
import { pathsOf, unpack } from "./lines.js";

const AREA_OPACITY = 0.22;
/** A zone with fewer pixels of road than this gets a sign. */
const LONGEST_SPOT = 60;
const SIGN_RADIUS = 9;
/** The moves that are tried for a sign, in pixels: none, and then eight directions at two distances. */
const MOVES = [L.point(0, 0)];
for (const radius of [16, 26]) {
  for (let eighth = 0; eighth < 8; eighth++) {
    MOVES.push(L.point(Math.cos((eighth * Math.PI) / 4), Math.sin((eighth * Math.PI) / 4)).multiplyBy(radius));
  }
}

export class Hazards {
  #areas;
  #spots;
  #shown;

  /**
   * @param {HazardData} data
   * @param {(layer: number) => boolean} shown Whether a layer is switched on.
   */
  constructor(data, shown) {
    this.#areas = data.areas.map((area) => ({ ...area, lines: unpack(area.lines) }));
    this.#spots = data.spots.map((spot) => ({ ...spot, move: MOVES[0] }));
    this.#shown = shown;
  }

  /**
   * Within a layer the highest probability shows. Layers darken one another.
   * @param {Pen} pen
   * @param {View} view
   */
  paintAreas(pen, view) {
    const scratch = document.createElement("canvas");
    for (const layer of [...new Set(this.#areas.map((area) => area.layer))].filter(this.#shown)) {
      const brush = penFor(scratch, view, pen.canvas.width / view.width);
      for (const area of this.#areas.filter((other) => other.layer === layer)) {
        brush.fillStyle = colourOf(area);
        for (const path of pathsOf(area.lines, view)) {
          brush.fill(path);
          stroke(brush, path, colourOf(area), 1); // This closes the seams between neighbours.
        }
      }
      pen.globalAlpha = AREA_OPACITY;
      pen.drawImage(scratch, 0, 0, view.width, view.height);
      pen.globalAlpha = 1;
    }
  }

  /**
   * A closure gets a no-entry sign, and any other zone a diamond in the colour of its probability.
   * A no-entry sign is moved off a route that only passes close by, and a line leads back to its place.
   * @param {Pen} pen
   * @param {View} view
   * @param {(pixel: L.Point, distance: number) => boolean} nearRoute Whether a route passes that close to a pixel.
   */
  paintSigns(pen, view, nearRoute = () => false) {
    for (const spot of this.#spotsIn(view)) {
      const pixel = pixelOf(spot.at, view);
      if (!L.bounds([0, 0], [view.width, view.height]).contains(pixel)) continue;
      const closed = spot.grade === CLOSED;
      const isClear = (/** @type {L.Point} */ move) => !closed || !nearRoute(pixel.add(move), SIGN_RADIUS);
      spot.move = MOVES.find(isClear) ?? MOVES[0];
      const { x, y } = pixel.add(spot.move);
      stroke(pen, new Path2D(`M${pixel.x} ${pixel.y}L${x} ${y}`), INK, 1);
      const sign = new Path2D(`M${x} ${y}${closed ? "m-6 0a6 6 0 1 0 12 0a6 6 0 1 0-12 0" : "m0-6l6 6-6 6-6-6z"}`);
      stroke(pen, sign, WHITE, 4);
      stroke(pen, sign, INK, 1.6);
      pen.fillStyle = colourOf(spot);
      pen.fill(sign);
      if (closed) stroke(pen, new Path2D(`M${x - 3.2} ${y}h6.4`), WHITE, 2);
    }
  }

  /**
   * The zones whose signs lie at a position.
   * @param {L.LatLng} position
   * @param {number} zoom
   * @returns {Hazard[]}
   */
  signsAt(position, zoom) {
    const view = viewOfPoint(position, zoom);
    return this.#spotsIn(view).filter(({ at, move }) => pixelOf(at, view).add(move).distanceTo([0, 0]) < SIGN_RADIUS);
  }

  /**
   * For each layer that covers a position: its area with the highest probability there.
   * @param {L.LatLng} position
   * @param {number} zoom
   * @returns {Hazard[]}
   */
  areasAt(position, zoom) {
    const view = viewOfPoint(position, zoom);
    const pen = penFor(document.createElement("canvas"), view, 1);
    const covering = this.#areas.filter(
      ({ layer, lines }) =>
        this.#shown(layer) && [...pathsOf(lines, view)].some((path) => pen.isPointInPath(path, 0, 0)),
    );
    return [...new Map(covering.map((area) => [area.layer, area])).values()];
  }

  /** @param {View} view */
  #spotsIn(view) {
    return this.#spots.filter(({ layer, metres }) => metres < LONGEST_SPOT * view.metresPerPixel && this.#shown(layer));
  }
}

/** @param {Hazard} hazard */
function colourOf({ grade }) {
  return SCALE[Math.max(grade, 1)] ?? INK;
}

/**
 * @param {L.LatLng} position
 * @param {number} zoom
 */
function viewOfPoint(position, zoom) {
  return viewAt(zoom, project(position, zoom), L.point(1, 1));
}
