// Small helpers for the document.

/**
 * An element that holds text, and only as text.
 * @param {string} tag
 */
export function element(tag, className = "", text = "") {
  return Object.assign(document.createElement(tag), { className, textContent: text, dir: "auto" });
}

/**
 * The first element that matches. It is an error if there is none.
 * @param {string} selector
 * @param {ParentNode} root
 */
export function one(selector, root = document) {
  const found = root.querySelector(selector);
  if (!(found instanceof HTMLElement)) throw new Error(`The page has no element ${selector}.`);
  return found;
}

/**
 * @param {string} selector
 * @param {ParentNode} root
 */
export function all(selector, root = document) {
  return /** @type {HTMLElement[]} */ ([...root.querySelectorAll(selector)]);
}

/**
 * The nearest element that matches, from the target of an event outwards.
 * @param {Event} event
 * @param {string} selector
 */
export function closest({ target }, selector) {
  return target instanceof Element ? /** @type {HTMLElement | null} */ (target.closest(selector)) : null;
}

/**
 * Give each element its `data-colour` as the CSS variable `--colour`.
 * The templates cannot use style attributes, because a strict content security policy forbids them.
 * @param {ParentNode} root
 */
export function applyColours(root) {
  for (const part of all("[data-colour]", root)) part.style.setProperty("--colour", part.dataset.colour ?? "");
}

/**
 * A copy of what the template with this id holds.
 * @param {string} id
 */
export function copyOf(id) {
  const copy = document.importNode(/** @type {HTMLTemplateElement} */ (one(`#${id}`)).content, true);
  applyColours(copy);
  return copy;
}
