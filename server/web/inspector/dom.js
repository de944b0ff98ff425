// Builds and finds elements. Strings only ever become text nodes.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} [properties]
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} type
 */
function find(id, type) {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`The page has no ${type.name} called ${id}.`);
  return found;
}

export const byId = (/** @type {string} */ id) => find(id, HTMLElement);
export const input = (/** @type {string} */ id) => find(id, HTMLInputElement);
export const select = (/** @type {string} */ id) => find(id, HTMLSelectElement);
export const button = (/** @type {string} */ id) => find(id, HTMLButtonElement);
export const dialog = (/** @type {string} */ id) => find(id, HTMLDialogElement);

/** @param {string} background @param {string} [shape] */
export function swatch(background, shape = '') {
  const made = element('i', {className: `swatch ${shape}`});
  made.style.setProperty('--colour', background);
  return made;
}

/**
 * Drops the second click of a double click, for controls that give way to others when used.
 * @param {HTMLElement} parent
 */
export function ignoreSecondClicks(parent) {
  parent.addEventListener('click', (event) => {
    if (event.detail < 2) return;
    event.preventDefault();
    event.stopPropagation();
  }, {capture: true});
}

/** @type {WeakMap<Element, string>} */
const shown = new WeakMap();

/**
 * Rebuilds the children of `parent` if `data` has changed, and keeps the focus in its place.
 * @param {HTMLElement} parent
 * @param {unknown} data
 * @param {() => (Node | string)[]} build
 */
export function show(parent, data, build) {
  const key = JSON.stringify(data);
  if (shown.get(parent) === key) return;
  shown.set(parent, key);
  const controls = () => [...parent.querySelectorAll('button, input, a')];
  const focused = controls().findIndex((control) => control === document.activeElement);
  parent.replaceChildren(...build());
  /** @type {HTMLElement | undefined} */ (controls()[focused])?.focus();
}

/** @param {HTMLSelectElement} list @param {string[][]} options Pairs of value and label. */
export function setOptions(list, options) {
  show(list, options, () => options.map(([value, label]) => new Option(label, value)));
}

/**
 * Gives a canvas a size in CSS pixels, clears it, and returns a context that draws in those.
 * @param {HTMLCanvasElement} canvas
 * @param {{width: number, height: number}} size
 */
export function blankCanvas(canvas, {width, height}) {
  const [across, down] = [width, height].map((side) => Math.round(side * devicePixelRatio) || 1);
  if (canvas.width !== across) canvas.width = across;
  if (canvas.height !== down) canvas.height = down;
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext('2d'));
  context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  context.clearRect(0, 0, width + 1, height + 1);
  return context;
}
