// Bringing files in, one after the other: what each is, how it is read, and what it would add.

import { PreviewLayer } from "./preview.js";
import { ask, Refusal, refusalIn } from "./server.js";
import { upload } from "./uploads.js";

/** Roads come first, so that the others can be shown on them. */
const ORDER = ["roads", "sites", "hazard"];

/**
 * The form of one file.
 * @typedef {object} Draft
 * @property {Inspection} found
 * @property {Reading} reading The way to read it that is chosen.
 * @property {FileValues} values
 * @property {number | null} row The hazard layer that is being changed.
 * @property {FileChoices | null} choices
 * @property {Preview | null} preview
 * @property {Refusal | null} fault
 * @property {string} [rule] How a hazard's chances are given, once the user has chosen that.
 */

export class Intake {
  /** @type {Draft | null} */
  draft = null;
  /** @type {Inspection | null} A scenario that came with the files. */
  scenario = null;
  /** @type {Inspection[]} */
  waiting = [];
  /** @type {string[]} Why files could not be taken. */
  refused = [];
  /** What is being done at the moment. */
  busy = "";
  #app;
  #layer;
  #turn = 0;
  #inSight = true;

  /** @param {App} app */
  constructor(app) {
    this.#app = app;
    this.#layer = new PreviewLayer(app.scene.page);
  }

  get isOpen() {
    return Boolean(this.draft || this.scenario);
  }

  /** @param {import("./uploads.js").Files} files */
  async receive(files) {
    const { store } = this.#app;
    this.refused = [];
    this.#app.open("files");
    try {
      const paths = await upload(files, (words) => this.#working(words));
      await store.refresh();
      const inputs = store.state.files
        .map(({ file }) => file)
        .filter((file) => paths.some((own) => own.startsWith(file)));
      if (!inputs.length)
        throw new Refusal({ message: "None of these files holds roads, sites, hazards or a scenario." });
      await this.inspect(inputs);
    } catch (error) {
      this.refused.push(refusalIn(error).message);
      this.#working("");
    }
  }

  /**
   * Offer these files of the folder.
   * @param {string[]} files
   */
  async inspect(files) {
    for (const file of files) {
      this.#working(`Reading ${file}`);
      try {
        this.waiting.push(await ask("inspect", { file }));
      } catch (error) {
        this.refused.push(refusalIn(error).message);
      }
    }
    const rank = (/** @type {Inspection} */ { file, readings, scenario }) =>
      scenario ? -1 - Number(/(^|\/)scenario\.toml$/.test(file)) : ORDER.indexOf(readings[0].use);
    this.waiting.sort((one, other) => rank(one) - rank(other));
    this.#working("");
    if (!this.isOpen) this.next();
  }

  /**
   * Open the form of a hazard layer that the scenario has.
   * @param {number} row
   */
  change(row) {
    const { file, values } = this.#app.store.state.layers[row];
    /** @type {Reading} */
    const reading = { use: "hazard", layer: null, values, description: "", error: null };
    this.#app.open("files");
    this.choose({ file, readings: [reading], scenario: false }, reading, row);
  }

  /** Go on to the next file, or else to what the scenario still needs. */
  next() {
    const [found, wasLayer, wasOpen] = [this.waiting.shift(), this.draft?.row != null, this.isOpen];
    [this.draft, this.scenario] = [null, found?.scenario ? found : null];
    this.#turn++;
    this.#layer.show(null, null);
    this.#working("");
    if (found && !found.scenario) this.choose(found, found.readings[0]);
    else if (!found && wasOpen && !this.refused.length) {
      this.#app.open(wasLayer ? "hazards" : (this.#app.store.state.needs[0]?.tab ?? "files"));
    }
  }

  /**
   * @param {Inspection} found
   * @param {Reading} reading
   * @param {number | null} row
   */
  choose(found, reading, row = null) {
    const isNew = this.draft?.found !== found;
    this.draft = { found, reading, row, values: { ...reading.values }, choices: null, preview: null, fault: null };
    this.set({});
    if (isNew) document.getElementById("file-heading")?.focus();
  }

  /**
   * Change values of the form, and show what the file then adds.
   * @param {FileValues} values
   */
  async set(values) {
    const { draft } = this;
    if (!draft) return;
    const turn = ++this.#turn;
    Object.assign(draft.values, values);
    this.#working("Reading the file");
    /** @type {Partial<Draft>} */
    const result = { preview: null, fault: null };
    try {
      result.choices = await ask("choices", formOf(draft));
      if (!lacksChance(draft)) result.preview = await ask("preview", formOf(draft));
    } catch (error) {
      result.fault = refusalIn(error);
    }
    if (turn !== this.#turn) return;
    Object.assign(draft, result);
    this.showPreview(this.#inSight);
    this.#working("");
  }

  /**
   * A preview is drawn only beside its form, so that it cannot pass for a part of the scenario.
   * @param {boolean} inSight
   */
  showPreview(inSight) {
    const draft = inSight ? this.draft : null;
    this.#inSight = inSight;
    this.#layer.show(draft?.preview ?? null, draft?.reading.use ?? null);
  }

  /** Bring the file into the scenario. */
  async accept() {
    const { draft, scenario } = this;
    const { store } = this.#app;
    if (store.saving) return;
    if (scenario && (await store.edit({ do: "adopt", file: scenario.file }))) {
      this.waiting = [];
      this.refused = [];
      this.next();
    }
    if (draft && lacksChance(draft)) {
      draft.fault = new Refusal({ message: "Type a chance from 0 to 100 %.", field: "probability" });
      return store.changed();
    }
    const blame = (/** @type {Refusal} */ fault) => Object.assign(draft ?? {}, { fault }) && "file";
    if (draft && (await store.edit({ do: "use", ...formOf(draft) }, blame))) this.next();
  }

  /** @param {string} words */
  #working(words) {
    this.busy = words;
    this.#app.store.changed();
  }
}

/** @param {Draft} draft */
function lacksChance({ rule, values }) {
  return (rule ?? "probability") === "probability" && values.probability === "";
}

/** @param {Draft} draft */
function formOf({ found, reading, values, row }) {
  return { use: reading.use, file: found.file, values, row };
}
