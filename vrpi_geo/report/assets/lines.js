// Packed lines, and drawing them. Points are held as pixels at zoom 0; a view scales and shifts them to a canvas.

const STEPS_PER_DEGREE = 200000;

/** The reverse of `packing.pack`. Line i has the points from starts[i] up to starts[i + 1]. */
function unpack(packed) {
  const bytes = atob(packed);
  let at = 0;
  const next = () => {
    let value = 0, shift = 0, byte;
    do {
      byte = bytes.charCodeAt(at++);
      value |= (byte & 127) << shift;
      shift += 7;
    } while (byte & 128);
    return value;
  };
  const signed = (value) => (value >>> 1) ^ -(value & 1);
  const count = next();
  const starts = new Int32Array(count + 1);
  for (let line = 0; line < count; line++) starts[line + 1] = starts[line] + next();
  const xs = new Float64Array(starts[count]), ys = new Float64Array(starts[count]);
  for (let point = 0, lon = 0, lat = 0; point < xs.length; point++) {
    lon += signed(next());
    lat += signed(next());
    xs[point] = 128 + (lon / STEPS_PER_DEGREE / 180) * 128;
    ys[point] = 128 - (Math.atanh(Math.sin((lat / STEPS_PER_DEGREE / 180) * Math.PI)) / Math.PI) * 128;
  }
  return { count, starts, xs, ys, boxes: boxesOf(starts, xs, ys) };
}

/** Left, top, right and bottom of each line. */
function boxesOf(starts, xs, ys) {
  const boxes = new Float64Array(4 * (starts.length - 1));
  for (let line = 0; line + 1 < starts.length; line++) {
    let left = Infinity, top = Infinity, right = -Infinity, bottom = -Infinity;
    for (let point = starts[line]; point < starts[line + 1]; point++) {
      left = Math.min(left, xs[point]);
      right = Math.max(right, xs[point]);
      top = Math.min(top, ys[point]);
      bottom = Math.max(bottom, ys[point]);
    }
    boxes[4 * line] = left;
    boxes[4 * line + 1] = top;
    boxes[4 * line + 2] = right;
    boxes[4 * line + 3] = bottom;
  }
  return boxes;
}

/** Extend Leaflet bounds to hold all the lines. */
function extendBounds(bounds, { boxes }) {
  for (let at = 0; at < boxes.length; at += 2) bounds.extend(map.unproject([boxes[at], boxes[at + 1]], 0));
  return bounds;
}

/** Call `use` with paths that together hold the lines in view, at most `batch` in each. Sub-pixel steps are skipped. */
function eachPath({ count, starts, xs, ys, boxes }, view, batch, use) {
  const { scale, left, top } = view;
  const west = (left - 9) / scale, east = (left + view.width + 9) / scale;
  const north = (top - 9) / scale, south = (top + view.height + 9) / scale;
  let path = new Path2D(), held = 0;
  for (let line = 0; line < count; line++) {
    const box = 4 * line;
    if (boxes[box] > east || boxes[box + 1] > south || boxes[box + 2] < west || boxes[box + 3] < north) continue;
    const first = starts[line], last = starts[line + 1] - 1;
    let x = xs[first] * scale - left, y = ys[first] * scale - top;
    path.moveTo(x, y);
    for (let point = first + 1; point <= last; point++) {
      const nextX = xs[point] * scale - left, nextY = ys[point] * scale - top;
      if (point === last || Math.abs(nextX - x) + Math.abs(nextY - y) > 1.5) path.lineTo((x = nextX), (y = nextY));
    }
    if (++held === batch) {
      use(path);
      path = new Path2D();
      held = 0;
    }
  }
  if (held) use(path);
}

function stroke(pen, path, colour, width, dashes = []) {
  pen.strokeStyle = colour;
  pen.lineWidth = width;
  pen.lineCap = dashes.length ? "butt" : "round";
  pen.lineJoin = "round";
  pen.setLineDash(dashes);
  pen.stroke(path);
}

function clamp(value, least, most) {
  return Math.min(Math.max(value, least), most);
}
