// Names beside markers, wherever they cover no marker and no more important name.

const LABEL_HEIGHT = 15, WIDEST_LABEL = 170, MOST_LABELS = 60;
const ruler = document.createElement("canvas").getContext("2d");
ruler.font = `600 11.5px ${getComputedStyle(document.body).fontFamily}`;

/** Show the names of depots and, if `ofSites`, of sites, each on the side where it hides least of the `drawn` routes. */
function placeLabels(ofSites, drawn) {
  const screen = L.bounds([0, 0], map.getSize());
  const inView = [];
  for (const place of places) {
    place.label.hidden = true;
    const centre = map.latLngToContainerPoint(place.at), radius = place.size / 2 + (place.status === "short" ? 4 : 1);
    if (screen.contains(centre) && !place.dimmed) inView.push({ place, centre, radius });
  }
  inView.sort(({ place: one }, { place: other }) => other.weight - one.weight || other.demand - one.demand);
  const taken = inView.map(({ centre, radius }) => L.bounds(centre.subtract([radius, radius]), centre.add([radius, radius])));
  taken.push(...[...document.querySelectorAll(".leaflet-control")].map(boxOnMap));
  const onRoutes = pointsAlong(drawn);
  // In a crowd only the places that stand out are named.
  const crowded = inView.length > Math.min(MOST_LABELS, (screen.max.x * screen.max.y) / 16000);
  const named = inView.filter(({ place }) => place.status === "depot" || (ofSites && (place.weight > 0 || !crowded)));
  for (const { place, centre, radius } of named.slice(0, crowded ? MOST_LABELS / 4 : MOST_LABELS)) {
    const width = Math.min(ruler.measureText(place.name).width + 8, WIDEST_LABEL);
    const [best] = cornersRound(radius + 1, width)
      .map((corner) => L.bounds(centre.add(corner), centre.add(corner).add([width, LABEL_HEIGHT])))
      .filter((box) => screen.contains(box) && !taken.some((other) => other.overlaps(box)))
      .map((box) => ({ box, hides: onRoutes.filter((point) => box.contains(point)).length }))
      .sort((one, other) => one.hides - other.hides);
    if (!best) continue;
    taken.push(best.box);
    const { x, y } = best.box.min.subtract(centre);
    Object.assign(place.label.style, { left: `${x}px`, top: `${y}px`, width: `${width}px` });
    place.label.hidden = false;
  }
}

/** Where a label's top left corner may lie from its marker's centre, the best first. */
function cornersRound(gap, width) {
  const beside = [gap, -gap - width].map((x) => [x, -LABEL_HEIGHT / 2]);
  const overOrUnder = [-width / 2, -gap, gap - width].flatMap((x) => [[x, gap], [x, -gap - LABEL_HEIGHT]]);
  return [...beside, ...overOrUnder];
}

function boxOnMap(control) {
  const { left, top, right, bottom } = control.getBoundingClientRect(), { x, y } = map.getContainer().getBoundingClientRect();
  return L.bounds([left - x, top - y], [right - x, bottom - y]);
}

/** A point on the screen for each square of eight pixels that a drawn route passes. */
function pointsAlong(drawn) {
  const margin = map.getSize().multiplyBy(MARGIN), canvas = L.bounds([0, 0], map.getSize().multiplyBy(1 + 2 * MARGIN));
  const squares = new Map();
  for (const { line } of drawn) {
    for (let at = 1; at < line.length; at++) {
      const [from, to] = L.LineUtil.clipSegment(L.point(line[at - 1]), L.point(line[at]), canvas) || [];
      for (let along = 0, length = from?.distanceTo(to); along < length; along += 6) {
        const point = from.add(to.subtract(from).multiplyBy(along / length)).subtract(margin);
        squares.set((point.x >> 3) * 4096 + (point.y >> 3), point);
      }
    }
  }
  return [...squares.values()];
}
