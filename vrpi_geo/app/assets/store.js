// The scenario and the server's status as the page knows them, and the way that edits take to the server.

import { ask, refusalIn } from "./server.js";

const RETRY_MILLISECONDS = 1500;
const FROM_ELSEWHERE = "The scenario was changed in another tab or program. This page now shows the newest version.";

export class Store {
  /** @type {Map<string, string>} What is wrong with each field that was not saved, by the field's id. */
  faults = new Map();
  /** What the last edit did, or why something failed. */
  message = { words: "", bad: false };
  /** Why the server does not answer, while it does not. */
  silence = "";
  /** How many edits are on their way. */
  saving = 0;
  /** It is called whenever anything that the page shows may have changed. */
  changed = () => {};
  /** @type {Promise<unknown>} */
  #queue = Promise.resolve();

  /**
   * @param {Forms} forms
   * @param {State} state
   * @param {Status} status
   */
  constructor(forms, state, status) {
    this.forms = forms;
    this.state = state;
    this.status = status;
  }

  static async load() {
    return new Store(await ask("forms"), await ask("state"), await ask("status"));
  }

  /** Whether a plan is being made. */
  get planning() {
    return this.status.job?.kind === "plan";
  }

  /**
   * Save an edit, after those before it. It resolves to whether the edit was saved.
   * @param {{ do: string } & Record<string, unknown>} edit
   * @param {(refusal: import("./server.js").Refusal) => string | null} [fieldOf] The id of the field to blame.
   * @returns {Promise<boolean>}
   */
  edit(edit, fieldOf) {
    this.saving++;
    const saved = this.#queue.then(() => this.#send(edit, fieldOf));
    this.#queue = saved;
    this.changed();
    return saved;
  }

  /**
   * Ask for something that is no edit, once the edits so far are saved. It resolves to undefined after a refusal.
   * @param {string} path
   * @param {object} [body]
   */
  async request(path, body) {
    await this.#queue;
    try {
      return await ask(path, body);
    } catch (error) {
      this.say(refusalIn(error).message, true);
    }
  }

  /** @param {string} words */
  say(words, bad = false) {
    this.message = { words, bad };
    this.changed();
  }

  /** Read the scenario again. It resolves to whether it had changed. */
  refresh() {
    const read = this.#queue.then(async () => {
      const before = this.state.revision;
      this.state = await ask("state");
      return this.state.revision !== before;
    });
    this.#queue = read.catch(() => {});
    return read;
  }

  /** Follow the server for as long as the page is open. */
  async follow() {
    for (;;) {
      try {
        const downloading = this.status.job?.kind === "download";
        const status = await ask(`status?after=${this.status.version}`);
        const isNews = this.silence || JSON.stringify(status) !== JSON.stringify(this.status);
        if (status.revision !== this.state.revision && (await this.refresh()) && !downloading) {
          this.faults.clear();
          this.message = { words: FROM_ELSEWHERE, bad: true };
        }
        [this.status, this.silence] = [status, ""];
        if (isNews) this.changed();
      } catch (error) {
        this.silence = refusalIn(error).message;
        this.changed();
        await new Promise((resume) => setTimeout(resume, RETRY_MILLISECONDS));
      }
    }
  }

  /** @type {Store["edit"]} */
  async #send(edit, fieldOf) {
    try {
      const { done, state } = await ask("edit", { ...edit, revision: this.state.revision });
      this.state = state;
      this.message = { words: `Saved. ${done}.`, bad: false };
      if (edit.do !== "set" && edit.do !== "cells") this.faults.clear();
      return true;
    } catch (error) {
      const refusal = refusalIn(error);
      const field = refusal.status === 422 ? fieldOf?.(refusal) : null;
      if (field) this.faults.set(field, refusal.message);
      this.message = field
        ? { words: "Not saved. See the note in red.", bad: false }
        : { words: refusal.message, bad: true };
      if (refusal.status === 409) this.state = await ask("state").catch(() => this.state);
      return false;
    } finally {
      this.saving--;
      // The caller first clears the faults that this edit has mended.
      setTimeout(this.changed);
    }
  }
}
