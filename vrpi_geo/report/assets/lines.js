// Many lines in flat arrays. Points are pixels at zoom 0, and a view scales and shifts them to a canvas.

import { unproject } from "./canvas.js";

const STEPS_PER_DEGREE = 200000;
/** Pixels beyond the edge of a view from which a wide line can still show in it. */
const OVERHANG = 9;
/** A shorter step, in pixels, is not drawn. */
const SHORTEST_STEP = 1.5;

/**
 * The reverse of `packing.pack_bytes`.
 * @param {PackedBytes} packed
 */
export function unpackBytes(packed) {
  const text = atob(packed);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
}

/**
 * The reverse of `packing.pack`.
 * @param {PackedLines} packed
 */
export function unpack(packed) {
  const bytes = unpackBytes(packed);
  let at = 0;
  const next = () => {
    let value = 0;
    for (let shift = 0, more = true; more; shift += 7) {
      value |= (bytes[at] & 127) << shift;
      more = bytes[at++] > 127;
    }
    return value;
  };
  const nextSigned = () => {
    const value = next();
    return (value >>> 1) ^ -(value & 1);
  };
  const count = next();
  const starts = new Int32Array(count + 1);
  for (let line = 0; line < count; line++) starts[line + 1] = starts[line] + next();
  const xs = new Float64Array(starts[count]);
  const ys = new Float64Array(starts[count]);
  for (let point = 0, lon = 0, lat = 0; point < xs.length; point++) {
    lon += nextSigned();
    lat += nextSigned();
    xs[point] = 128 + (lon / STEPS_PER_DEGREE / 180) * 128;
    ys[point] = 128 - (Math.atanh(Math.sin((lat / STEPS_PER_DEGREE / 180) * Math.PI)) / Math.PI) * 128;
  }
  return linesOf(starts, xs, ys);
}

/**
 * @param {Int32Array} starts
 * @param {Float64Array} xs
 * @param {Float64Array} ys
 * @returns {Lines}
 */
function linesOf(starts, xs, ys) {
  const count = starts.length - 1;
  const boxes = new Float64Array(4 * count);
  for (let line = 0, box = 0; line < count; line++, box += 4) {
    boxes[box] = boxes[box + 1] = Infinity;
    boxes[box + 2] = boxes[box + 3] = -Infinity;
    for (let point = starts[line]; point < starts[line + 1]; point++) {
      boxes[box] = Math.min(boxes[box], xs[point]);
      boxes[box + 1] = Math.min(boxes[box + 1], ys[point]);
      boxes[box + 2] = Math.max(boxes[box + 2], xs[point]);
      boxes[box + 3] = Math.max(boxes[box + 3], ys[point]);
    }
  }
  return { count, starts, xs, ys, boxes };
}

/**
 * The lines with some of them cut into pieces. The pieces of a line follow each other.
 * @param {Lines} lines
 * @param {Record<number, number[]>} cuts For each line to cut: the shares of its length, in rising order.
 */
export function cutLines(lines, cuts) {
  const added = Object.values(cuts).reduce((sum, shares) => sum + shares.length, 0);
  if (!added) return lines;
  const starts = new Int32Array(lines.count + added + 1);
  const xs = new Float64Array(lines.xs.length + 2 * added);
  const ys = new Float64Array(xs.length);
  let pieces = 0;
  let points = 0;
  /** Add the point that lies this share of the way from a point of the old lines to the next. */
  const add = (/** @type {number} */ from, share = 0) => {
    xs[points] = lines.xs[from] + (share && share * (lines.xs[from + 1] - lines.xs[from]));
    ys[points++] = lines.ys[from] + (share && share * (lines.ys[from + 1] - lines.ys[from]));
  };
  for (let line = 0; line < lines.count; line++) {
    const spots = cuts[line] ? locate(lines, line, cuts[line]) : [];
    for (let point = lines.starts[line], next = 0; point < lines.starts[line + 1]; point++) {
      add(point);
      for (; spots[next]?.point === point; next++) {
        add(point, spots[next].share);
        starts[++pieces] = points;
        add(point, spots[next].share);
      }
    }
    starts[++pieces] = points;
  }
  return linesOf(starts, xs, ys);
}

/**
 * For each share of a line's length: the point before it, and how far it lies towards the next point.
 * @param {Lines} lines
 * @param {number} line
 * @param {number[]} shares
 */
function locate({ starts, xs, ys }, line, shares) {
  const first = starts[line];
  const along = [0];
  for (let point = first + 1; point < starts[line + 1]; point++) {
    along.push(along[along.length - 1] + Math.hypot(xs[point] - xs[point - 1], ys[point] - ys[point - 1]));
  }
  let step = 0;
  return shares.map((share) => {
    const wanted = share * along[along.length - 1];
    while (step + 2 < along.length && along[step + 1] < wanted) step++;
    return { point: first + step, share: (wanted - along[step]) / (along[step + 1] - along[step]) || 0 };
  });
}

/**
 * Extend bounds to hold one of the lines.
 * @param {L.LatLngBounds} bounds
 * @param {Lines} lines
 * @param {number} line
 */
export function extendBounds(bounds, { boxes }, line) {
  const [left, top, right, bottom] = boxes.subarray(4 * line);
  bounds.extend(unproject(left, top)).extend(unproject(right, bottom));
}

/**
 * Yield paths that together hold the lines in view, with at most `batch` lines in each.
 * @param {Lines} lines
 * @param {View} view
 * @param {Iterable<number>} chosen The indices of the lines to draw.
 */
export function* pathsOf(lines, view, chosen = lines.starts.subarray(1).keys(), batch = Infinity) {
  const { starts, xs, ys, boxes } = lines;
  const { scale, left, top } = view;
  const [west, east] = [(left - OVERHANG) / scale, (left + view.width + OVERHANG) / scale];
  const [north, south] = [(top - OVERHANG) / scale, (top + view.height + OVERHANG) / scale];
  let path = new Path2D();
  let held = 0;
  for (const line of chosen) {
    const box = 4 * line;
    if (boxes[box] > east || boxes[box + 1] > south || boxes[box + 2] < west || boxes[box + 3] < north) continue;
    const last = starts[line + 1] - 1;
    let x = xs[starts[line]] * scale - left;
    let y = ys[starts[line]] * scale - top;
    path.moveTo(x, y);
    for (let point = starts[line] + 1; point <= last; point++) {
      const nextX = xs[point] * scale - left;
      const nextY = ys[point] * scale - top;
      if (point < last && Math.abs(nextX - x) + Math.abs(nextY - y) <= SHORTEST_STEP) continue;
      x = nextX;
      y = nextY;
      path.lineTo(x, y);
    }
    if (++held === batch) {
      yield path;
      path = new Path2D();
      held = 0;
    }
  }
  if (held) yield path;
}
