// The tab of choices: four questions in plain words, and every other setting under "More".

import { h } from "../build.js";
import { folded, question, setting } from "../fields.js";

const JOBS = [
  { values: ["false"], words: "One convoy", help: "Each site is sent what it needs today, and no more." },
  {
    values: ["true"],
    words: "Supply repeated over many days",
    help: "Trucks carry extra for the days when they are stopped. Sites must be able to store it.",
  },
];
const SHARING = [
  {
    values: ["auto", "fulfillment", "service"],
    words: "Deliver as much as possible",
    help: "Sites with a higher priority come first. Some sites may get nothing.",
  },
  { values: ["fair"], words: "Share it evenly", help: "Each site gets about the same share of its demand." },
];

/** @param {App} app */
export function choicesTab({ store }) {
  const { values } = store.state;
  const groups = Object.entries(store.forms.groups).map(([name, keys]) =>
    folded(
      `more-${name}`,
      name,
      keys.map((key) => setting(store, key, { id: `more-${key}` })),
    ),
  );
  return [
    h("h1", {}, "Choices"),
    question(store, "cover_losses", "What kind of job is it?", JOBS),
    setting(store, "max_risk", {
      label: "How much risk may one trip take?",
      unit: "% chance of being stopped",
      hint: "No limit",
      help: "25 % is one trip in four. A site that needs a riskier trip is set aside.",
    }),
    setting(store, "service_level", {
      label: "How sure should each site be?",
      unit: "% chance of its whole demand",
      hint: "Not set",
      help: "With 90, for example, trucks take safer roads and carry backup loads until each site has that chance.",
    }),
    question(store, "objective", "If there is not enough, who comes first?", SHARING),
    values.objective === "fair" &&
      values.service_level &&
      h("p", { class: "notice" }, "A plan that shares evenly sends no backup loads, so the chance above is not used."),
    setting(store, "name", { label: "Name of the plan", help: "" }),
    folded("more", "More", h("p", { class: "aside" }, "Every setting, by its name in the scenario file."), groups),
  ];
}
