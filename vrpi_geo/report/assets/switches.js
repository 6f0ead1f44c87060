// The legend with its switches, which floats over the map.

import { all, one } from "./dom.js";

export class Switches {
  element = /** @type {HTMLDetailsElement} */ (one("#switches"));

  /** @param {L.Map} map */
  constructor(map) {
    const control = new L.Control({ position: "topright" });
    control.onAdd = () => this.element;
    L.DomEvent.disableScrollPropagation(this.element);
    L.DomEvent.disableClickPropagation(this.element);
    control.addTo(map);
    this.element.open = map.getSize().x > 760 && map.getSize().y > 480;
    this.element.addEventListener("change", () => this.#showKeys());
    this.#showKeys();
  }

  /**
   * Whether the box of this name is ticked.
   * @param {string} name
   */
  isOn(name) {
    return this.#inputs().some((input) => input.name === name && input.checked);
  }

  /**
   * The value that is chosen among the radio buttons of this name.
   * @param {string} name
   */
  choice(name) {
    return this.#inputs().find((input) => input.name === name && input.checked)?.value ?? "";
  }

  /**
   * Call `react` whenever a switch is changed whose name starts with one of these.
   * @param {string[]} names
   * @param {() => void} react
   */
  onChange(names, react) {
    this.element.addEventListener("change", ({ target }) => {
      if (target instanceof HTMLInputElement && names.some((name) => target.name.startsWith(name))) react();
    });
  }

  /**
   * Let `replace` put new switches in, and set each one that was there before as the reader had set it.
   * @param {() => void} replace
   */
  keepAcross(replace) {
    // Hazard layers are numbered, and a number may pass to another layer. So a switch is known by its words.
    const key = (/** @type {HTMLInputElement} */ input) =>
      input.name.replace(/\d+$/, "") + input.parentElement?.textContent;
    const before = new Map(this.#inputs().map((input) => [key(input), input.checked]));
    replace();
    for (const input of this.#inputs()) input.checked = before.get(key(input)) ?? input.checked;
    this.#showKeys();
  }

  #inputs() {
    return [...this.element.querySelectorAll("input")];
  }

  /** Show only those parts of the legend that explain what is switched on. */
  #showKeys() {
    for (const part of all("[data-heat]", this.element)) part.hidden = part.dataset.heat !== this.choice("heat");
    for (const part of all("[data-with]", this.element)) part.hidden = !this.isOn(part.dataset.with ?? "");
  }
}
