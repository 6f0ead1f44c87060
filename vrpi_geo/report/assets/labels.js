// Names beside markers, wherever they cover no marker and no more important name.

const LABEL_HEIGHT = 15, WIDEST_LABEL = 170, MOST_LABELS = 60;
const ruler = document.createElement("canvas").getContext("2d");
ruler.font = `600 11.5px ${getComputedStyle(document.body).fontFamily}`;

/** Show the names of depots and, if `ofSites`, of sites. */
function placeLabels(ofSites) {
  const screen = L.bounds([0, 0], map.getSize());
  const inView = [];
  for (const place of places) {
    place.label.hidden = true;
    const centre = map.latLngToContainerPoint(place.at), radius = place.size / 2 + 1;
    if (screen.contains(centre) && !place.dimmed) inView.push({ place, centre, radius });
  }
  inView.sort(({ place: one }, { place: other }) => other.weight - one.weight || other.demand - one.demand);
  const taken = inView.map(({ centre, radius }) => L.bounds(centre.subtract([radius, radius]), centre.add([radius, radius])));
  // In a crowd only the places that stand out are named.
  const crowded = inView.length > Math.min(MOST_LABELS, (screen.max.x * screen.max.y) / 16000);
  const named = inView.filter(({ place }) => place.status === "depot" || (ofSites && (place.weight > 0 || !crowded)));
  for (const { place, centre, radius } of named.slice(0, crowded ? MOST_LABELS / 4 : MOST_LABELS)) {
    const width = Math.min(ruler.measureText(place.name).width + 6, WIDEST_LABEL), gap = radius + 1;
    const sides = [
      [gap, -LABEL_HEIGHT / 2],
      [-gap - width, -LABEL_HEIGHT / 2],
      [-width / 2, gap],
      [-width / 2, -gap - LABEL_HEIGHT],
    ];
    for (const side of sides) {
      const box = L.bounds(centre.add(side), centre.add(side).add([width, LABEL_HEIGHT]));
      if (!screen.contains(box) || taken.some((other) => other.overlaps(box))) continue;
      taken.push(box);
      Object.assign(place.label.style, { left: `${side[0]}px`, top: `${side[1]}px`, width: `${width}px` });
      place.label.hidden = false;
      break;
    }
  }
}
