// What a file would add, drawn over the map while its form is open.

import { CanvasLayer } from "../../report/assets/canvas.js";
import { Hazards } from "../../report/assets/hazards.js";
import { Roads } from "../../report/assets/roads.js";

const COLOUR = "#d4009b";

export class PreviewLayer {
  #page;
  #canvas;
  #shapes = L.layerGroup();
  #framed = "";
  /** @type {Roads | null} */
  #roads = null;
  /** @type {Hazards | null} */
  #hazards = null;

  /** @param {App["scene"]["page"]} page */
  constructor(page) {
    this.#page = page;
    this.#shapes.addTo(page.map);
    this.#canvas = new CanvasLayer(page.map, "preview", 396, (pen, view) => {
      this.#roads?.paint(pen, view, "plain");
      this.#hazards?.paintAreas(pen, view);
      this.#hazards?.paintSigns(pen, view);
    });
  }

  /**
   * @param {Preview | null} preview
   * @param {Use | null} use The map hides what the file would replace or be confused with.
   */
  show(preview, use) {
    document.body.dataset.preview = use ?? "";
    this.#roads = preview?.roads ? new Roads(preview.roads) : null;
    this.#hazards = preview?.hazards ? new Hazards(preview.hazards, () => true) : null;
    this.#shapes.clearLayers();
    for (const [index, point] of (preview?.points ?? []).entries()) {
      const style =
        index < (preview?.depots ?? 0) ? { radius: 9, fillColor: "#1b2733" } : { radius: 5, fillColor: COLOUR };
      L.circleMarker(point, { ...style, color: "#fff", weight: 1, fillOpacity: 1, interactive: false }).addTo(
        this.#shapes,
      );
    }
    if (preview?.outline) L.rectangle(preview.outline, { color: COLOUR, interactive: false }).addTo(this.#shapes);
    if (preview?.bounds && String(preview.bounds) !== this.#framed) {
      this.#page.frame(L.latLngBounds(preview.bounds), { animate: false });
    }
    if (preview || !use) this.#framed = String(preview?.bounds);
    this.#canvas.redraw();
  }
}
