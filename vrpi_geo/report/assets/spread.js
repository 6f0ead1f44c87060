// Moving marks aside, so that sites which lie close together can all be seen and clicked.

/** The most pixels by which a mark is moved. One that finds no room stays where it is. */
const FARTHEST = 54;
/** A small mark is one of very many. It moves no more than this many radii, so that the crowd keeps its shape. */
const FARTHEST_IN_RADII = 3.5;
const GAP = 1;
/** The side of the squares by which near marks are found. It is more than the width of any mark. */
const CELL = 48;

/** The moves that are tried, in rings from the shortest to the longest. */
const MOVES = [L.point(0, 0)];
for (let radius = 3; radius <= FARTHEST; radius += 3) {
  const count = Math.min(2 * radius, 24);
  for (let step = 0; step < count; step++) {
    const angle = (2 * Math.PI * step) / count + radius;
    MOVES.push(L.point(radius * Math.cos(angle), radius * Math.sin(angle)));
  }
}

/**
 * For each disc, the shortest move after which it covers no disc that comes before it in the list.
 * @param {{ centre: L.Point, radius: number, fixed?: boolean }[]} discs In pixels, the most important first.
 */
export function spread(discs) {
  /** @type {Map<number, (XY & { radius: number })[]>} */
  const cells = new Map();
  /** @type {(x: number, y: number) => number} */
  const cellOf = (x, y) => Math.floor(x / CELL) * 2 ** 24 + Math.floor(y / CELL);
  return discs.map(({ centre, radius, fixed }) => {
    const moves = MOVES.filter(({ x, y }) => Math.hypot(x, y) <= FARTHEST_IN_RADII * radius);
    const move = fixed
      ? MOVES[0]
      : moves.find(({ x: right, y: down }) => {
          const [x, y] = [centre.x + right, centre.y + down];
          const near = cells.get(cellOf(x, y)) ?? [];
          return near.every((other) => Math.hypot(other.x - x, other.y - y) >= other.radius + radius + GAP);
        });
    if (!move) return MOVES[0];
    const { x, y } = centre.add(move);
    // A disc is listed in its own square and in the eight around it, so that one look finds all that it can touch.
    for (const right of [-CELL, 0, CELL]) {
      for (const down of [-CELL, 0, CELL]) {
        const cell = cellOf(x + right, y + down);
        cells.set(cell, [...(cells.get(cell) ?? []), { x, y, radius }]);
      }
    }
    return move;
  });
}
