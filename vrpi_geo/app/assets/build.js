// Building elements, and bringing those on the page into step with newly built ones.

const HANDLERS = /** @type {const} */ (["onclick", "onchange", "oninput", "onkeydown", "onpaste", "onsubmit"]);

/**
 * An element. Its children that are strings stay text. An attribute that is false or null is left out.
 * @param {string} tag
 * @param {Record<string, unknown> & Partial<Pick<HTMLElement, (typeof HANDLERS)[number]>>} attributes
 * @param {Child[]} children
 */
export function h(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") Object.assign(made, { [name]: value });
    else if (value !== false && value != null) made.setAttribute(name, value === true ? "" : String(value));
  }
  made.append(...nodesOf(children));
  return made;
}

/**
 * @param {Child} words
 * @param {() => unknown} act
 * @param {Record<string, unknown>} attributes
 */
export function button(words, act, attributes = {}) {
  return h("button", { type: "button", onclick: () => void act(), ...attributes }, words);
}

/** Users' text, which may be written from right to left. */
export const own = (/** @type {string} */ text) => h("bdi", {}, text);

/** The field that an event came from. */
export const inputOf = (/** @type {Event} */ event) => /** @type {HTMLInputElement} */ (event.target);

/**
 * Give `parent` these children. Elements that stay keep their focus, their scroll position and what is being typed.
 * @param {Element} parent
 * @param {Child} children
 * @param {boolean} settled Whether nothing is being saved, so that each field can show its saved value.
 */
export function patch(parent, children, settled) {
  const wanted = nodesOf([children]);
  const ids = new Set(wanted.map(idOf));
  for (const old of [...parent.childNodes]) if (idOf(old) && !ids.has(idOf(old))) old.remove();
  let old = parent.firstChild;
  for (const node of wanted) {
    // An element with an id is worth keeping, so whatever stands before it gives way.
    const twin = idOf(node) ? document.getElementById(idOf(node)) : null;
    while (twin?.parentNode === parent && old && old !== twin) old = removed(old);
    if (old?.nodeName === node.nodeName && idOf(old) === idOf(node)) {
      update(old, node, settled);
      old = old.nextSibling;
    } else parent.insertBefore(node, old);
  }
  while (old) old = removed(old);
}

/**
 * @param {Node} old
 * @param {Node} node
 * @param {boolean} settled
 */
function update(old, node, settled) {
  if (!(old instanceof HTMLElement && node instanceof HTMLElement)) {
    if (old.nodeValue !== node.nodeValue) old.nodeValue = node.nodeValue;
    return;
  }
  const savedBefore = old.getAttribute("value");
  const chosen = node instanceof HTMLSelectElement ? node.value : "";
  for (const { name } of [...old.attributes])
    if (name !== "open" && !node.hasAttribute(name)) old.removeAttribute(name);
  for (const { name, value } of node.attributes) if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  for (const name of HANDLERS) Object.assign(old, { [name]: node[name] });
  patch(old, [...node.childNodes], settled);
  if (old instanceof HTMLSelectElement && settled) old.value = chosen;
  if (!(old instanceof HTMLInputElement) || old.type === "file") return;
  if (settled) old.checked = old.defaultChecked;
  const isInUse = !settled || old === document.activeElement || old.hasAttribute("data-unsaved");
  if (savedBefore !== old.getAttribute("value") || !isInUse) old.value = old.defaultValue;
}

/**
 * @param {Child[]} children
 * @returns {Node[]}
 */
function nodesOf(children) {
  return children.flatMap((child) => {
    if (Array.isArray(child)) return nodesOf(child);
    if (child === false || child == null || child === "") return [];
    return child instanceof Node ? child : document.createTextNode(String(child));
  });
}

/** @param {Node} node */
function idOf(node) {
  return node instanceof Element ? node.id : "";
}

/**
 * Remove a node, and return the next.
 * @param {ChildNode} node
 */
function removed(node) {
  const next = node.nextSibling;
  node.remove();
  return next;
}
