// Canvases that follow the map, and what all painting shares.

/** The share of the map's size that is painted beyond each edge, so that a short drag shows no blank. */
const MARGIN = 0.15;
const METRES_PER_PIXEL_AT_ZOOM_0 = 156543;
const WORLD = L.CRS.EPSG3857;

/**
 * A view of `size` pixels whose top left corner is the pixel `corner` at this zoom.
 * @param {number} zoom
 * @param {L.Point} corner
 * @param {L.Point} size
 * @returns {View}
 */
export function viewAt(zoom, corner, size) {
  const scale = 2 ** zoom;
  const latitude = WORLD.pointToLatLng(corner.add(size.divideBy(2)), zoom).lat;
  const metresPerPixel = (METRES_PER_PIXEL_AT_ZOOM_0 * Math.cos((latitude * Math.PI) / 180)) / scale;
  return { zoom, scale, left: corner.x, top: corner.y, width: size.x, height: size.y, metresPerPixel };
}

/**
 * A position as a pixel of the whole world at this zoom.
 * @param {L.LatLngExpression} position
 */
export function project(position, zoom = 0) {
  return WORLD.latLngToPoint(L.latLng(position), zoom);
}

/**
 * The position of a pixel at zoom 0.
 * @param {number} x
 * @param {number} y
 */
export function unproject(x, y) {
  return WORLD.pointToLatLng(L.point(x, y), 0);
}

/**
 * Where a position falls in a view.
 * @param {L.LatLngExpression} position
 * @param {View} view
 */
export function pixelOf(position, view) {
  return project(position, view.zoom).subtract([view.left, view.top]);
}

/**
 * Size and clear a canvas for a view, with `density` dots to a pixel.
 * @param {HTMLCanvasElement} canvas
 * @param {{ width: number, height: number }} view
 * @param {number} density
 */
export function penFor(canvas, view, density) {
  canvas.width = Math.round(view.width * density);
  canvas.height = Math.round(view.height * density);
  const pen = /** @type {Pen} */ (canvas.getContext("2d"));
  pen.scale(density, density);
  return pen;
}

/** A canvas in a pane of its own. It is painted after each move of the map, and on `redraw`. */
export class CanvasLayer {
  #map;
  #paint;
  #canvas = document.createElement("canvas");
  #overlay;
  /** What it showed when it was last painted. */
  view = viewAt(0, L.point(0, 0), L.point(0, 0));

  /**
   * @param {L.Map} map
   * @param {string} pane
   * @param {number} zIndex
   * @param {(pen: Pen, view: View) => void} paint
   */
  constructor(map, pane, zIndex, paint) {
    this.#map = map;
    this.#paint = paint;
    map.createPane(pane).style.zIndex = String(zIndex);
    // Leaflet's SVG overlay places and zooms any element that it is given.
    const image = /** @type {SVGElement} */ (/** @type {Element} */ (this.#canvas));
    this.#overlay = L.svgOverlay(image, L.latLngBounds([0, 0], [0, 0]), { pane }).addTo(map);
    map.on("moveend", () => this.redraw());
  }

  redraw() {
    const map = this.#map;
    const margin = map.getSize().multiplyBy(MARGIN).round();
    const size = map.getSize().add(margin.multiplyBy(2));
    if (!size.x || !size.y) return;
    const corner = map.containerPointToLayerPoint(margin.multiplyBy(-1)).round();
    this.#overlay.setBounds(L.latLngBounds(map.layerPointToLatLng(corner), map.layerPointToLatLng(corner.add(size))));
    this.view = viewAt(map.getZoom(), corner.add(map.getPixelOrigin()), size);
    this.#paint(penFor(this.#canvas, this.view, Math.min(devicePixelRatio, 2)), this.view);
  }

  /** Where the top left corner of the map's frame lies on the canvas. */
  get origin() {
    return this.#map.getPixelBounds().getTopLeft().subtract([this.view.left, this.view.top]);
  }
}

/**
 * @param {Pen} pen
 * @param {Path2D} path
 * @param {string} colour
 * @param {number} width
 * @param {number[]} dashes
 */
export function stroke(pen, path, colour, width, dashes = []) {
  pen.strokeStyle = colour;
  pen.lineWidth = width;
  pen.lineCap = dashes.length ? "butt" : "round";
  pen.lineJoin = "round";
  pen.setLineDash(dashes);
  pen.stroke(path);
}

/**
 * @param {number} value
 * @param {number} least
 * @param {number} most
 */
export function clamp(value, least, most) {
  return Math.min(Math.max(value, least), most);
}
