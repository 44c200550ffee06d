// Everything from the server enters the page as text nodes, never as markup.

export const byId = (/** @type {string} */ id) => document.getElementById(id);

export const count = (/** @type {number} */ n, /** @type {string} */ noun) => `${n.toLocaleString("en")} ${noun}${n === 1 ? "" : "s"}`;

/** @param {number} seconds */
export function duration(seconds) {
  if (seconds < 9.95) return `${+seconds.toFixed(1)} s`;
  if (seconds < 90) return `${Math.round(seconds)} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${+(seconds / 3600).toFixed(1)} h`;
}

/** @param {number} bytes */
export function size(bytes) {
  if (bytes < 1e6) return `${Math.ceil(bytes / 1e3)} kB`;
  return bytes < 1e9 ? `${Math.round(bytes / 1e6)} MB` : `${+(bytes / 1e9).toFixed(1)} GB`;
}

/** A child that is null or false is left out.
 * @param {string} tag @param {object} properties @param {...(Node|string|null|false)} children */
export function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.filter(Boolean));
  return node;
}

/** Makes a node's children like some new ones. What is alike stays, so that a button keeps its focus, and a click is not lost.
 * @param {Element} parent @param {Node[]} children */
export function patch(parent, children) {
  children.forEach((fresh, index) => {
    const old = parent.childNodes[index];
    if (!old) return parent.append(fresh);
    if (old.isEqualNode(fresh)) return;
    if (!(old instanceof Element) || old.nodeName !== fresh.nodeName || old.id !== fresh.id) return old.replaceWith(fresh);
    old.getAttributeNames().filter(name => !fresh.hasAttribute(name)).forEach(name => old.removeAttribute(name));
    fresh.getAttributeNames().forEach(name => old.setAttribute(name, fresh.getAttribute(name)));
    old.onclick = fresh.onclick;
    patch(old, [...fresh.childNodes]);
  });
  while (parent.childNodes.length > children.length) parent.lastChild.remove();
}
