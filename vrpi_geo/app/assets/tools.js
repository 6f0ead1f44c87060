// The bar of tools over the map, and the pointer and the keyboard while one of them is in use.

import { closest, one } from "../../report/assets/dom.js";
import { button, h } from "./build.js";
import { areaTool, moveTool, newSiteTool, roadTool } from "./map_tools.js";

const TOOLS = {
  "Close a road": roadTool,
  "Draw an area": areaTool,
  "Add a site": newSiteTool,
  "Move a site": moveTool,
};
const POSITION = /^\s*(-?\d+(?:\.\d+)?)\s*[,; ]\s*(-?\d+(?:\.\d+)?)\s*$/;
const CLOSE_ZOOM = 17;

export class Tools {
  #app;
  #name = "";
  /** @type {import("./map_tools.js").Tool | null} */
  #tool = null;

  /** @param {App} app */
  constructor(app) {
    this.#app = app;
    const { map } = app.scene;
    const pick = async (/** @type {L.LatLng} */ position) => {
      if (!this.#tool) return;
      app.store.message = { words: "", bad: false };
      await this.#tool.at(position);
      app.store.changed();
    };
    map.on("click", ({ latlng }) => pick(latlng));
    map.getContainer().addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || event.target !== map.getContainer()) return;
      event.preventDefault();
      pick(map.getCenter());
    });
    document.addEventListener("keydown", (event) => {
      if (event.key === "Escape" && !closest(event, "#side")) this.end();
    });
  }

  /**
   * @param {keyof typeof TOOLS} name
   * @param {number | null} row An area to reshape.
   */
  start(name, row = null) {
    this.end();
    this.#app.scene.map.closePopup();
    this.#use(name, TOOLS[name](this.#app, row));
    this.#app.scene.map.getContainer().focus();
  }

  end() {
    if (!this.#tool) return;
    this.#tool.end?.();
    this.#forgetFaults();
    if (document.activeElement?.closest("#tool-form")) this.#app.scene.map.getContainer().focus();
    this.#use("", null);
  }

  /**
   * Save what a tool has made, and put the tool away.
   * @param {Parameters<App["store"]["edit"]>[0]} edit
   * @param {string | null} otherwise The id of the field to blame, where the refusal names none of the form's.
   */
  async save(edit, otherwise = null) {
    this.#forgetFaults();
    const blamed = (/** @type {{ field: string | null }} */ { field }) =>
      document.getElementById(`tool-${field}`)?.id ?? otherwise;
    if (await this.#app.store.edit(edit, blamed)) this.end();
  }

  /**
   * Draw the form, and move the keyboard's focus into it.
   * @param {string} selector
   */
  focus(selector) {
    this.#app.store.changed();
    /** @type {HTMLElement | null} */ (document.querySelector(selector))?.focus();
  }

  render() {
    const { store, intake } = this.#app;
    if (intake.isOpen || !(store.state.roadFile || store.state.places.length)) return [];
    const names = /** @type {(keyof typeof TOOLS)[]} */ (Object.keys(TOOLS));
    const buttons = names.map((name) => {
      const isOn = name === this.#name;
      return button(name, () => (isOn ? this.end() : this.start(name)), { "aria-pressed": String(isOn) });
    });
    return [h("div", { role: "toolbar", "aria-label": "Edit on the map" }, buttons, this.#finder()), this.#form()];
  }

  #form() {
    const tool = this.#tool;
    const onsubmit = (/** @type {SubmitEvent} */ event) => {
      event.preventDefault();
      const typed = new FormData(/** @type {HTMLFormElement} */ (event.target));
      tool?.submit(/** @type {Texts} */ (Object.fromEntries(typed)));
    };
    const keys = h(
      "p",
      { class: "aside keyboard" },
      "With the keyboard: move the map with the arrow keys, then press Enter.",
    );
    return (
      tool &&
      h(
        "form",
        { id: "tool-form", onsubmit },
        tool.form(),
        button("Cancel", () => this.end()),
        keys,
      )
    );
  }

  /** News often comes with a position or a site's name. */
  #finder() {
    const { store, scene } = this.#app;
    const onsubmit = (/** @type {SubmitEvent} */ event) => {
      event.preventDefault();
      const text = /** @type {HTMLInputElement} */ (one("#go-to")).value.trim().toLowerCase();
      const [lat, lon] = POSITION.exec(text)?.slice(1).map(Number) ?? [];
      const { places } = store.state;
      const place =
        places.find(({ id, name }) => [id.toLowerCase(), name.toLowerCase()].includes(text)) ??
        places.find(({ name }) => text && name.toLowerCase().includes(text));
      const point = Math.abs(lat) <= 90 ? /** @type {LonLat} */ ([lon, lat]) : place?.point;
      if (!point)
        return store.say("Type the name of a site, or a latitude and a longitude such as -17.863, 36.887.", true);
      scene.map.setView(scene.onMap(point), Math.max(scene.map.getZoom(), CLOSE_ZOOM), { animate: false });
      scene.map.getContainer().focus();
    };
    const words = "Go to a site, or to lat, lon";
    const input = { id: "go-to", placeholder: words, "aria-label": words, autocomplete: "off", "data-unsaved": true };
    return h("form", { onsubmit }, h("input", input));
  }

  #forgetFaults() {
    const { faults } = this.#app.store;
    for (const id of faults.keys()) if (id.startsWith("tool-")) faults.delete(id);
  }

  /**
   * @param {string} name
   * @param {import("./map_tools.js").Tool | null} tool
   */
  #use(name, tool) {
    const { scene, store } = this.#app;
    [this.#name, this.#tool] = [name, tool];
    scene.plan.takesClicks = !tool;
    scene.map.doubleClickZoom[tool ? "disable" : "enable"]();
    document.body.classList.toggle("editing", Boolean(tool));
    store.changed();
  }
}
