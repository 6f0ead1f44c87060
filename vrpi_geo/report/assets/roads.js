// The roads, as a base map or coloured by risk. Their geometry is given once, and their colours may change.

import { clamp, stroke } from "./canvas.js";
import { CLOSED, CUT_OFF, INK, SCALE } from "./colours.js";
import { cutLines, pathsOf, unpack, unpackBytes } from "./lines.js";

/** The grey and the relative width of a road of each rank. */
const RANKS = [
  { grey: "#d3d9df", width: 0.72 },
  { grey: "#bfc7cf", width: 1.35 },
  { grey: "#a9b3bd", width: 2 },
];
const CUT_OFF_COLOUR = "#7d6b9e";
/** The grade of a road that is drawn in the grey of its rank. */
const PLAIN = -1;
/** Browsers draw many small paths much faster than one large one. */
const LINES_IN_A_PATH = 200;

/** @typedef {{ grade: number, rank: number, pieces: number[] }} Group Pieces of road that look alike. */

export class Roads {
  #whole;
  #ranks;
  #pieces;
  /** @type {RoadColours | null} */
  #colours = null;
  /** @type {Map<string, Group[]>} */
  #groups = new Map();

  /** @param {RoadGeometry} geometry */
  constructor(geometry) {
    this.#whole = this.#pieces = unpack(geometry.lines);
    this.#ranks = unpackBytes(geometry.ranks);
  }

  /** @param {RoadColours} colours */
  recolour(colours) {
    this.#colours = colours;
    this.#pieces = cutLines(this.#whole, colours.cuts);
    this.#groups.clear();
  }

  /**
   * @param {Pen} pen
   * @param {View} view
   * @param {string} heat What the colours show: "reach", "own" or "plain".
   */
  paint(pen, view, heat) {
    // A sparse network needs bolder lines than a city, which they would blot.
    const thinnest = clamp(90 / Math.sqrt(this.#whole.count), 0.45, 1.15);
    const thickness = clamp(3.4 / Math.sqrt(view.metresPerPixel), thinnest, 4);
    const groups = this.#groups.get(heat) ?? this.#grouped(heat);
    this.#groups.set(heat, groups);
    for (const group of groups) {
      for (const path of pathsOf(this.#pieces, view, group.pieces, LINES_IN_A_PATH)) {
        paintRoad(pen, path, group, thickness);
      }
    }
  }

  /**
   * The groups in the order of painting, so that the worst grade lies on top.
   * @param {string} heat
   */
  #grouped(heat) {
    const grades = unpackBytes(this.#colours?.[heat === "reach" ? "reach" : "own"] ?? "");
    /** @type {Group[]} */
    const groups = [];
    for (let grade = PLAIN; grade <= CLOSED; grade++) {
      groups.push(...RANKS.map((_, rank) => ({ grade, rank, pieces: [] })));
    }
    let piece = 0;
    this.#ranks.forEach((rank, line) => {
      for (const last = piece + (this.#colours?.cuts[line]?.length ?? 0); piece <= last; piece++) {
        const grade = heat === "plain" && grades[piece] !== CLOSED ? PLAIN : (grades[piece] ?? PLAIN);
        groups[(grade - PLAIN) * RANKS.length + rank].pieces.push(piece);
      }
    });
    return groups;
  }
}

/**
 * @param {Pen} pen
 * @param {Path2D} path
 * @param {Group} group
 * @param {number} thickness
 */
function paintRoad(pen, path, { grade, rank }, thickness) {
  const width = thickness * RANKS[rank].width;
  if (grade === CLOSED) {
    stroke(pen, path, INK, Math.max(width, 1.2));
    if (rank || thickness > 1.2) stroke(pen, path, INK, width + 4, [1.2, 4]);
  } else if (grade === CUT_OFF) stroke(pen, path, CUT_OFF_COLOUR, Math.max(width, 1.2), [2, 2]);
  else if (grade === PLAIN) stroke(pen, path, RANKS[rank].grey, width);
  else stroke(pen, path, SCALE[grade], grade ? width + 0.25 : width);
}
